// The threads of a search.
//
// A piece goes through three steps. It is *cut* from its file, which only one thread at a time can do. It is *scanned*,
// which is most of the work, by the thread that cut it, while the text is still in its cache. And it is *delivered* to
// the sequencer, in the order of the input. No thread has a fixed role: each takes a turn at cutting whichever file is
// free and then scans that piece. The calling thread does the same, but it alone delivers, and does that first.
//
// The exception is a packed file that is the last one left. Unpacking it is then the bottleneck, and is fastest on one
// core. So one thread, its *unpacker*, does all the cutting, and leaves the pieces for any thread to scan.
//
// One mutex guards the bookkeeping: which files are active, their queues of jobs, and the flags on both. It is never
// held during any of the three steps. Instead, a flag that is set under the lock gives one thread an object to itself:
//
//   a file's source and nesting   belong to the thread that set `is_being_cut`, until it clears that;
//   a job                         belongs to the thread that added it, then to the one that clears `awaits_scan`,
//                                 and to the calling thread once `is_done` is set;
//   the sequencer and results     always belong to the calling thread.
//
// Jobs are in a list and files in a deque that changes only at its ends, so neither moves while the lock is released.
// Every change under the lock is announced, and a thread with nothing to do waits for the next announcement.
//
// Memory is bounded by cutting only so far ahead of delivery. Threads are started only once there is work for them.
#pragma once

#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <thread>

#include "query/run/joiner.hpp"
#include "query/run/processors.hpp"
#include "query/run/progress_meter.hpp"
#include "query/run/sequencer.hpp"
#include "query/run/worker_pool.hpp"

namespace barq::query {

// A file to search, or a warning to pass on in its turn.
struct Input {
  std::string name;
  std::unique_ptr<engine::PieceSource> source;
  std::shared_ptr<const engine::Dialect> dialect;
  std::string warning = {};
  bool is_fed = false;                          // When a fed input is idle, only the caller can bring more.
  std::optional<engine::FileStamp> stamp = {};  // A file that is to be replaced has a stamp.
  const StoredSource* stored_source = nullptr;  // This is the source again, if the file is in an index.
};

class Inputs {
 public:
  virtual ~Inputs() = default;
  virtual std::optional<Input> next() = 0;
  // Whether it is known that nothing follows.
  virtual bool is_empty() const = 0;
  // How many files have been left out for their names so far. A source that gives no piece at all is passed over for
  // its content.
  virtual std::uint64_t files_left_out() const { return 0; }
  // Gives a new walk with one file for each input, if the inputs are files.
  virtual std::optional<engine::FileList> files() const { return std::nullopt; }
  // The pipeline calls this if no file has been read at all.
  virtual void warn_of_no_files(Results& /*results*/) const {}
};

class Pipeline {
 public:
  Pipeline(const SearchContext& context, WorkerPool& pool, Inputs& inputs, Handler& handler);
  ~Pipeline() { halt(); }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  // Returns false when the search is over.
  bool step();
  // Calls `supply`, which gives a fed input more bytes, and works until they are used up.
  bool feed(const std::function<void()>& supply);
  const Totals& totals() const { return results_.totals(); }

 private:
  using Lock = std::unique_lock<std::mutex>;

  // A file that has been started and is not yet wholly delivered.
  struct ActiveFile {
    Input input;
    Nesting nesting = {};
    Joiner joiner = {};
    bool has_pieces = false;   // This belongs to the thread that cuts.
    bool has_started = false;  // This belongs to the calling thread.

    // The mutex guards the rest.
    std::list<Job> jobs = {};
    const Worker* unpacker = nullptr;
    bool is_being_cut = false;
    bool is_exhausted = false;  // No more is to be cut.
    bool is_starved = false;    // The source has nothing until the caller feeds it.
  };

  // The functions that take the lock have it on entry and on return, and may release it in between.
  bool advance(Lock& lock);
  bool may_cut(const ActiveFile& active, const Worker& worker) const;
  ActiveFile* choose_input(const Worker& worker);
  Job* find_unscanned();
  bool has_room_ahead() const;
  bool work(Lock& lock, Worker& worker);
  engine::Flow cut(ActiveFile& active, Job& job, Worker& worker);
  bool prepare(ActiveFile& active, Job& job, Worker& worker);
  void scan(Lock& lock, Job& job, Worker& worker);
  bool deliver(Lock& lock);
  void add_thread();
  void run_thread(const Processors& allowed);
  void announce();
  void await_change(Lock& lock);
  void halt();

  WorkerPool& pool_;
  const SearchContext context_;
  Inputs& inputs_;
  WorkerPool::Loan own_worker_;
  Handler& handler_;
  ProgressMeter progress_;
  Results results_;
  Sequencer sequencer_;

  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

  std::mutex mutex_;
  std::condition_variable changed_;
  // This is written under the mutex, and read without it by a thread that spins.
  std::atomic<std::uint64_t> changes_ = 0;

  // The mutex guards these, and `inputs_`.
  unsigned sleepers_ = 0;
  std::deque<ActiveFile> active_;
  std::size_t load_ = 0;              // The weight of all jobs.
  unsigned thread_limit_ = 0;         // The limit is 0 until there is work for a second thread.
  std::vector<std::thread> threads_;  // Once the search is halted, none is added and the calling thread has them.
  std::exception_ptr failure_;        // What another thread has thrown, for the calling thread to throw again.
  bool is_halted_ = false;
};

}  // namespace barq::query

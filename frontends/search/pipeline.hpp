// The threads of a search. Each takes a turn at cutting a piece and then scans it, while the text is still in its
// cache. The calling thread is one of them, and the only one that reports.
#pragma once

#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <thread>

#include "frontends/search/sequencer.hpp"

namespace barq::front {

// A file to search, or a warning to pass on in its turn.
struct Input {
  std::string name;
  std::unique_ptr<PieceSource> source;
  std::shared_ptr<const Dialect> dialect;
  std::string warning = {};
  bool is_fed = false;  // When it is idle, only the caller can bring more.
};

class Inputs {
 public:
  virtual ~Inputs() = default;
  virtual std::optional<Input> next() = 0;
  // Whether it is known that nothing follows.
  virtual bool is_empty() const = 0;
};

// Workers keep their buffers and learnt states from one search to the next.
class WorkerPool {
 public:
  struct GiveBack {
    WorkerPool* pool;
    void operator()(Worker* worker) const;
  };
  using Loan = std::unique_ptr<Worker, GiveBack>;

  explicit WorkerPool(const Program& program) : program_(program) { spare_.reserve(kMostKept); }

  // The pool must outlive the loan.
  Loan borrow();

 private:
  static constexpr std::size_t kMostKept = 16;

  const Program& program_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> spare_;
};

unsigned thread_count(unsigned wanted);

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

  struct Active {
    Input input;
    Nesting nesting = {};
    std::list<Job> jobs = {};
    bool is_being_cut = false;
    bool is_exhausted = false;
    bool is_starved = false;
    bool has_pieces = false;
    bool has_started = false;
  };

  bool advance(Lock& lock);
  Active* choose_input();
  bool has_room_ahead() const;
  bool work(Lock& lock, Worker& worker);
  Flow cut(Active& active, Job& job, Worker& worker);
  void scan(Job& job, Worker& worker);
  bool deliver(Lock& lock);
  void add_thread();
  void run_thread();
  void announce();
  void await_change(Lock& lock);
  void halt();

  WorkerPool& pool_;
  const SearchContext context_;
  Inputs& inputs_;
  WorkerPool::Loan own_worker_;
  Results results_;
  Sequencer sequencer_;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<std::uint64_t> changes_ = 0;
  unsigned sleepers_ = 0;
  std::deque<Active> active_;
  std::size_t load_ = 0;       // The weight of all jobs.
  unsigned thread_limit_ = 0;  // 0 until there is work for a second thread.
  std::vector<std::thread> threads_;
  std::exception_ptr failure_;
  bool is_halted_ = false;
};

}  // namespace barq::front

#include "query/run/pipeline.hpp"

#include <algorithm>

namespace barq::query {
namespace {

constexpr std::size_t kMostFilesAhead = 64;
constexpr std::size_t kWeightOfLargePiece = 8;
constexpr std::size_t kJobsPerThread = 4;
constexpr std::chrono::milliseconds kTimeAloneOnIndex{10};

// Runs `task` with the lock released.
template <class Task>
void unlocked(std::unique_lock<std::mutex>& lock, const Task& task) {
  struct Relock {
    std::unique_lock<std::mutex>& lock;
    ~Relock() {
      // The lock is held only briefly, and sleeping on it costs more than a small file does.
      for (int tries = 0; tries < 200; ++tries) {
        if (lock.try_lock()) return;
      }
      lock.lock();
    }
  };
  lock.unlock();
  const Relock relock{lock};
  task();
}

// Turns the job into the end of its file if `task` cannot go on.
template <class Task>
bool survives(Job& job, const Task& task) {
  std::string message = "out of memory";
  try {
    task();
    return true;
  } catch (const engine::ReadError& error) {
    message = error.what();
  } catch (const std::bad_alloc&) {
    job.scan = {};  // Freeing the scan makes room for the message.
  }
  job.piece = {.type = engine::Piece::Type::failed,
               .offset = job.piece.offset,
               .encoding = job.piece.encoding,
               .source_bytes = job.piece.source_bytes,
               .message = message};
  job.stored.reset();
  job.opened.reset();
  job.opening_fault.reset();
  job.scan = {};
  return false;
}

const engine::Projection* projection_of_opened(const Job& job, const SearchContext& context) {
  if (!job.outer) return context.projection(*job.dialect);
  if (job.outer->projection == nullptr) return nullptr;
  const engine::Tree& header = job.opened->opening->header;
  return &job.outer->projection->of_child(header.kind(0) != engine::Kind::key, header.text(0));
}

void warn_of_other_format(const Program& program, Results& results) {
  const Plan& plan = program.plan;
  if (results.has_met_only_xml() && !plan.routes().empty() && plan.path_routes().size() == plan.routes().size()) {
    results.report_warning(
        InputError("a path selects only in JSON, and the input is XML; use XPath, as in -x /a/b", {results.file()}));
  }
  if (results.has_met_only_json() && program.xpath) {
    results.report_warning(InputError(
        "XPath selects only in XML, and the input is JSON; use a path, as in .a.b, without -x", {results.file()}));
  }
}

}  // namespace

Pipeline::Pipeline(const SearchContext& context, WorkerPool& pool, Inputs& inputs, Handler& handler)
    : pool_(pool),
      context_(context),
      inputs_(inputs),
      own_worker_(pool.borrow()),
      handler_(handler),
      progress_(inputs.files()),
      results_(handler, context.setup.most_per_file()),
      sequencer_(context_, results_, *own_worker_) {}

void Pipeline::announce() {
  changes_.fetch_add(1, std::memory_order_relaxed);
  if (sleepers_ > 0) changed_.notify_all();
}

// Another thread's turn at cutting is shorter than falling asleep and waking up.
void Pipeline::await_change(Lock& lock) {
  using Clock = std::chrono::steady_clock;
  const std::uint64_t seen = changes_.load(std::memory_order_relaxed);
  // An unpacker loses much of its time if it has to wake the others for each piece.
  const std::chrono::microseconds patience(!active_.empty() && active_.front().unpacker != nullptr ? 600 : 60);
  const auto has_changed = [&] { return changes_.load(std::memory_order_relaxed) != seen; };
  unlocked(lock, [&] {
    for (const auto until = Clock::now() + patience; !has_changed() && Clock::now() < until;) {
      std::this_thread::yield();
    }
  });
  ++sleepers_;
  changed_.wait(lock, has_changed);
  --sleepers_;
}

bool Pipeline::has_room_ahead() const { return load_ < kWeightOfLargePiece * kJobsPerThread * (threads_.size() + 1); }

bool Pipeline::may_cut(const ActiveFile& active, const Worker& worker) const {
  // The first file always gets its share, or results that wait for it could block it.
  const bool has_room =
      &active == &active_.front() ? active.jobs.size() < kJobsPerThread * (threads_.size() + 1) : has_room_ahead();
  return has_room && !active.is_being_cut && !active.is_exhausted && !active.is_starved &&
         (active.unpacker == nullptr || active.unpacker == &worker);
}

Job* Pipeline::find_unscanned() {
  if (active_.empty()) return nullptr;
  const auto job = std::ranges::find_if(active_.front().jobs, &Job::awaits_scan);
  return job == active_.front().jobs.end() ? nullptr : &*job;
}

// The earliest file that can be cut now, or else a new one.
Pipeline::ActiveFile* Pipeline::choose_input(const Worker& worker) {
  for (ActiveFile& active : active_) {
    if (may_cut(active, worker)) return &active;
  }
  if (active_.size() >= kMostFilesAhead || !has_room_ahead()) return nullptr;
  auto input = inputs_.next();
  if (!input) return nullptr;
  return &active_.emplace_back(ActiveFile{std::move(*input)});
}

engine::Flow Pipeline::cut(ActiveFile& active, Job& job, Worker& worker) {
  if (!active.input.source) return engine::Flow::ended;
  engine::Flow flow = engine::Flow::more;
  job.file = active.input.name;
  job.dialect = active.input.dialect;
  survives(job, [&] {
    do {
      flow = active.input.source->next(job.piece);
      if (flow == engine::Flow::more && active.input.stored_source != nullptr)
        job.stored = active.input.stored_source->stored_piece();
      job.can_reread = active.input.source->can_reread();
      job.position = active.input.source->position();
    } while (flow == engine::Flow::more && !prepare(active, job, worker));
  });
  return flow;
}

// Returns false if the job's piece has become a part of a larger one, which is not yet whole.
bool Pipeline::prepare(ActiveFile& active, Job& job, Worker& worker) {
  if (active.joiner.is_joining()) {
    if (job.stored) std::exchange(job.stored, nullptr)->load(job.piece);
    if (!active.joiner.add(job.piece)) return false;
  }
  if (worker.prepare(job, active.nesting, context_)) {
    if (job.opened && job.opened->opening) job.opened->projection = projection_of_opened(job, context_);
    return true;
  }
  active.nesting.drop_innermost();
  active.joiner.start(job.piece, job.depth == 0);
  job.opened.reset();
  job.opening_fault.reset();
  return false;
}

void Pipeline::scan(Lock& lock, Job& job, Worker& worker) {
  job.awaits_scan = false;
  unlocked(lock, [&] {
    const auto task = [&] { worker.scan(job, context_); };
    // The second scan is of the failed piece, and writes its error.
    if (!survives(job, task)) task();
  });
  job.is_done = true;
  announce();
}

// Cuts one piece and scans it; with an unpacker, only cuts or only scans. Returns false if there is nothing to do.
bool Pipeline::work(Lock& lock, Worker& worker) {
  assert(lock.owns_lock());
  ActiveFile* const active = choose_input(worker);
  if (active == nullptr) {
    Job* const unscanned = find_unscanned();
    if (unscanned != nullptr) scan(lock, *unscanned, worker);
    return unscanned != nullptr;
  }
  assert(!active->is_being_cut && !active->is_exhausted);
  active->is_being_cut = true;
  Job& job = active->jobs.emplace_back();
  engine::Flow flow = engine::Flow::more;
  bool is_last = false;
  unlocked(lock, [&] {
    flow = cut(*active, job, worker);
    is_last = flow == engine::Flow::ended || job.piece.type == engine::Piece::Type::failed ||
              active->input.source->is_exhausted();
    // Closing a file of one piece here, and not in its turn, spares the reporting thread and the allocator's locks.
    if (is_last && !active->has_pieces && !job.opened) active->input.source.reset();
    active->has_pieces = active->has_pieces || flow == engine::Flow::more;
  });
  active->is_being_cut = false;
  active->is_starved = flow == engine::Flow::idle && active->input.is_fed;
  active->is_exhausted = active->is_exhausted || is_last;
  announce();
  if (flow != engine::Flow::more) {
    assert(&active->jobs.back() == &job);
    active->jobs.pop_back();
    return true;
  }
  const bool is_large = job.stored || job.opened || job.piece.text.size() >= context_.setup.sizes.piece / 2;
  // Most questions to an index are answered before another thread would have warmed up.
  const bool may_end_soon = job.stored && std::chrono::steady_clock::now() - start_ < kTimeAloneOnIndex &&
                            context_.setup.options.threads == 0;
  job.weight = job.piece.text.size() >= context_.setup.sizes.piece / 8 ? kWeightOfLargePiece : 1;
  load_ += job.weight;
  const bool lacks_work = active->unpacker != nullptr && find_unscanned() == nullptr;
  if (!may_end_soon && !lacks_work && (!inputs_.is_empty() || (is_large && !active->is_exhausted))) add_thread();
  // The calling thread has to deliver too.
  if (job.piece.compression != engine::Compression::none && !job.stored && &worker != own_worker_.get() &&
      active_.size() == 1 && inputs_.is_empty())
    active->unpacker = &worker;
  job.awaits_scan = true;
  if (active->unpacker == nullptr) scan(lock, job, worker);
  return true;
}

void Pipeline::add_thread() {
  if (thread_limit_ == 0) thread_limit_ = thread_count(context_.setup.options.threads);
  if (is_halted_ || threads_.size() + 1 >= thread_limit_) return;
  try {
    const Processors allowed;
    allowed.send_to_another(threads_.emplace_back([this, allowed] { run_thread(allowed); }));
  } catch (const std::system_error&) {
    thread_limit_ = 1;  // The threads that exist already will do.
  }
}

void Pipeline::run_thread(const Processors& allowed) {
  try {
    // The thread that made this one holds the lock until it has chosen a processor for it.
    Lock{mutex_}.unlock();
    allowed.allow_to_this_thread();
    const auto worker = pool_.borrow();
    for (Lock lock(mutex_); !is_halted_;) {
      if (!work(lock, *worker)) await_change(lock);
    }
  } catch (...) {
    const Lock lock(mutex_);
    failure_ = std::current_exception();
    announce();
  }
}

// Reports the next job of the first file, or that file's end. Returns false if neither is ready.
bool Pipeline::deliver(Lock& lock) {
  if (active_.empty()) return false;
  ActiveFile& head = active_.front();
  const bool has_job = !head.jobs.empty();
  if (has_job ? !head.jobs.front().is_done : !head.is_exhausted) return false;
  Job* const job = has_job ? &head.jobs.front() : nullptr;
  const bool ends = head.is_exhausted && head.jobs.size() <= 1;
  unlocked(lock, [&] {
    Input& input = head.input;
    if (!input.warning.empty()) return results_.report_warning(InputError(input.warning, {input.name}));
    if (!head.has_started && !has_job) return results_.pass_over_file();
    if (!head.has_started) sequencer_.start_file(input.name, input.source.get(), input.stamp);
    head.has_started = true;
    if (has_job && sequencer_.wants_more_of_file()) sequencer_.consume(*job);
    // Freeing takes time too, which is better spent without the lock.
    if (has_job) job->piece = {};
    if (has_job) job->stored.reset();
    if (ends) sequencer_.end_file();
    if (ends) input.source.reset();
  });
  if (has_job) progress_.add_text(job->scan.counts.size, job->position);
  if (ends) progress_.end_file();
  if (has_job) {
    assert(load_ >= job->weight);
    load_ -= job->weight;
    head.jobs.pop_front();
  }
  head.is_exhausted = head.is_exhausted || !sequencer_.wants_more_of_file();
  assert(!ends || (head.jobs.empty() && !head.is_being_cut));
  if (ends) active_.pop_front();
  announce();
  return true;
}

// One turn of the calling thread. Returns false when the search is over.
bool Pipeline::advance(Lock& lock) {
  if (failure_) std::rethrow_exception(failure_);
  results_.set_files_left_out(inputs_.files_left_out());
  if (deliver(lock)) return !results_.is_stopped();
  if (work(lock, *own_worker_)) return true;
  if (!active_.empty()) {
    if (!active_.front().is_starved || !active_.front().jobs.empty()) await_change(lock);
    return true;
  }
  results_.set_files_left_out(inputs_.files_left_out());
  unlocked(lock, [&] {
    if (results_.totals().files == 0) inputs_.warn_of_no_files(results_);
    warn_of_other_format(context_.program, results_);
    context_.collector.finish(results_);
    if (context_.observer != nullptr) context_.observer->finish(results_);
  });
  return false;
}

bool Pipeline::step() {
  try {
    if (Lock lock(mutex_); !is_halted_ && advance(lock)) {
      lock.unlock();
      handler_.on_progress(progress_);
      return true;
    }
  } catch (...) {
    halt();
    throw;
  }
  halt();
  return false;
}

bool Pipeline::feed(const std::function<void()>& supply) {
  {
    const Lock lock(mutex_);
    supply();
    for (ActiveFile& active : active_) active.is_starved = false;
    if (!threads_.empty()) announce();
  }
  const auto is_used_up = [&] {
    const Lock lock(mutex_);
    return !active_.empty() && active_.front().is_starved && active_.front().jobs.empty() &&
           !active_.front().is_exhausted;
  };
  while (step()) {
    if (is_used_up()) return true;
  }
  return false;
}

void Pipeline::halt() {
  {
    const Lock lock(mutex_);
    is_halted_ = true;
    announce();
  }
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

}  // namespace barq::query

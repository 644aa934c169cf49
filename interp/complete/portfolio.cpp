#include "interp/complete/portfolio.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <future>
#include <utility>

namespace valley::prover {
namespace {

constexpr std::uint64_t kHeadStart = 1'000'000;
constexpr std::uint64_t kShortestSlice = 200'000;
constexpr std::uint64_t kLongestSlice = 8'000'000;
constexpr std::uint64_t kTrial = 150'000;
/// What it takes to set up a solver and a run, however small.
constexpr std::uint64_t kEntryFee = 30'000;
constexpr std::size_t kGroup = 3;
constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30U;
constexpr double kSecondsBetweenReports = 0.1;

std::uint64_t allowance(std::size_t round) { return round == 0 ? kTrial : kGroup * allowance(round - 1); }

/// Low for a run that looks like converging.
std::uint64_t bulk_of(const Saturation& run) {
  std::uint64_t bulk = 0;
  for (const Fact* fact : run.active()) bulk += fact->clause.cells.size() * (fact->role.is_rule() ? 1 : 4);
  return bulk;
}

std::uint64_t digest_of(const Saturation& run) {
  constexpr std::uint64_t kFactor = 0x9E3779B97F4A7C15;
  std::uint64_t digest = 0;
  for (const Fact* fact : run.active()) {
    for (const Cell cell : fact->clause.cells) digest = (digest + static_cast<std::uint32_t>(cell.head)) * kFactor;
  }
  return digest;
}

bool has_ended(const Portfolio::Run& run) { return run && run->state() != Saturation::State::Running; }

}  // namespace

Portfolio::Run Portfolio::start(Settings settings) {
  settings.strategy = request_.options.strategy.value_or(Strategy::Decreasing);
  return std::make_unique<Saturation>(theory_, std::move(settings), request_.budget);
}

void Portfolio::add_regular(Settings settings, double share) {
  regulars_.push_back({start(std::move(settings)), share});
}

void Portfolio::add_tournament(std::vector<Settings> settings, double share) {
  entrant_settings_ = std::move(settings);
  tournament_share_ = share;
}

std::uint64_t Portfolio::work() const { return regular_work_ + tournament_work_; }

Portfolio::Run Portfolio::next_ended(std::uint64_t work) {
  Run ended = take_ended();
  while (!ended && this->work() < work) {
    advance();
    account();
    ended = take_ended();
  }
  return ended;
}

/// Gives one slice to each of those who are furthest behind their share.
void Portfolio::advance() {
  const bool is_first = work() == 0;
  std::uint64_t slice = is_first ? kHeadStart : std::clamp(work() / 16, kShortestSlice, kLongestSlice);
  // An inference takes more than one unit of work, so a limit on steps is not passed by far.
  slice = std::min(slice, std::max(kTrial / 100, request_.budget.limits().steps));
  std::vector<std::pair<double, std::function<void()>>> tasks;
  std::vector<std::uint64_t> done(regulars_.size());
  for (std::size_t i = 0; i < regulars_.size(); ++i) {
    Saturation& run = *regulars_[i].run;
    tasks.emplace_back(static_cast<double>(run.work()) / regulars_[i].share, [&run, &done, i, slice] {
      const std::uint64_t before = run.work();
      run.run(slice);
      done[i] = run.work() - before;
    });
  }
  tasks.emplace_back(static_cast<double>(tournament_work_ + 1) / tournament_share_, [&] { play_tournament(slice); });
  std::ranges::stable_sort(tasks, {}, [](const auto& task) { return task.first; });
  tasks.resize(std::min(tasks.size(), is_first ? 1 : threads_));

  std::vector<std::future<void>> others;
  for (std::size_t i = 1; i < tasks.size(); ++i) {
    others.push_back(std::async(std::launch::async | std::launch::deferred, on_deep_stack, std::cref(tasks[i].second)));
  }
  tasks[0].second();
  for (std::future<void>& other : others) other.get();
  for (const std::uint64_t amount : done) regular_work_ += amount;
}

void Portfolio::play_tournament(std::uint64_t work) {
  for (const std::uint64_t end = tournament_work_ + work; tournament_work_ < end && !has_ended(playing_.run);) {
    if (!playing_.run) {
      const std::uint64_t before = orders_.work();
      Settings settings = entrant_settings_[orders_.proposed() % entrant_settings_.size()];
      settings.order = orders_.next();
      playing_ = {start(std::move(settings))};
      tournament_work_ += kEntryFee + orders_.work() - before;
    }
    Saturation& run = *playing_.run;
    const std::uint64_t before = run.work();
    run.run(std::min(work, allowance(playing_.round) - std::min(before, allowance(playing_.round))));
    tournament_work_ += run.work() - before;
    if (!has_ended(playing_.run) && run.work() >= allowance(playing_.round)) rank_entrant();
  }
}

/// The entrant that is playing has had the work of its round.
void Portfolio::rank_entrant() {
  auto [run, number] = std::exchange(playing_, {});
  if (number == 0) {
    orders_.learn(*run);
    // Orders that have behaved alike so far may part later, so a repeat gets another chance now and then.
    if (std::has_single_bit(orders_.proposed())) digests_.clear();
    if (!digests_.insert(digest_of(*run)).second) drop(std::exchange(run, nullptr));
  }
  for (;; ++number) {
    if (number == rounds_.size()) rounds_.emplace_back();
    Round& round = rounds_[number];
    if (run && (!round.best || bulk_of(*run) < bulk_of(*round.best))) std::swap(run, round.best);
    drop(std::exchange(run, nullptr));
    if (++round.entrants < kGroup) return;
    playing_ = {std::exchange(round, {}).best, number + 1};
    if (playing_.run) return;
  }
}

void Portfolio::drop(Run run) {
  if (run) past_inferences_ += run->inferences();
}

Portfolio::Run Portfolio::take_ended() {
  Run ended;
  if (const auto regular = std::ranges::find_if(regulars_, has_ended, &Regular::run); regular != regulars_.end()) {
    ended = std::move(regular->run);
    regulars_.erase(regular);
  } else if (has_ended(playing_.run)) {
    ended = std::move(playing_.run);
    orders_.learn(*ended);
  }
  if (ended) past_inferences_ += ended->inferences();
  return ended;
}

std::vector<Saturation*> Portfolio::live() const {
  std::vector<Saturation*> runs;
  for (const Regular& regular : regulars_) runs.push_back(regular.run.get());
  for (std::size_t round = rounds_.size(); round-- > 0;) runs.push_back(rounds_[round].best.get());
  runs.push_back(playing_.run.get());
  std::erase(runs, nullptr);
  return runs;
}

const Saturation* Portfolio::leader() const {
  const std::vector<Saturation*> runs = live();
  return runs.empty() ? nullptr : runs[0];
}

/// Keeps the budget up to date, and the user.
void Portfolio::account() {
  Budget& budget = request_.budget;
  const auto bytes = [&] {
    std::uint64_t sum = 0;
    for (const Saturation* run : live()) sum += run->bytes();
    return sum;
  };
  if (bytes() > std::min(kMostBytes, budget.limits().memory / 4 * 3))
    std::ranges::for_each(live(), &Saturation::forget_heavy_pairs);
  budget.usage.steps = past_inferences_;
  for (const Saturation* run : live()) budget.usage.steps += run->inferences();
  budget.usage.peak_memory = std::max(budget.usage.peak_memory, bytes());
  // What has been found stands, even if a limit was passed in the same slice.
  if (has_ended(playing_.run) || std::ranges::any_of(regulars_, has_ended, &Regular::run)) return;
  budget.check(bytes());

  if (!request_.on_progress || leader() == nullptr || budget.seconds() < reported_at_ + kSecondsBetweenReports) return;
  reported_at_ = budget.seconds();
  Progress progress{.pairs = leader()->waiting(), .seconds = reported_at_};
  for (const Fact* fact : leader()->active()) ++(fact->role.is_rule() ? progress.rules : progress.equations);
  request_.on_progress(progress);
}

}  // namespace valley::prover

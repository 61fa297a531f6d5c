#pragma once

#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace subfield {

/// Calls `body(begin, end)` on the blocks of `block` items that cover [0, count), on TBB's threads. The blocks do not
/// depend on the number of threads, so neither does a result that is combined block by block.
void parallel_blocks(int count, int block, const std::function<void(int, int)>& body);

/// Calls `own` on this thread, while another, if one is free, calls `other`. Neither may wait for the other, nor for a
/// lock that the caller holds. If one throws, the other still runs to its end.
void run_beside(const std::function<void()>& own, const std::function<void()>& other);

/// The same for two functions that return something. It suits steps that are partly serial, as they fill each other's
/// gaps.
template <class Own, class Other>
auto side_by_side(const Own& own, const Other& other) {
  std::optional<decltype(own())> first;
  std::optional<decltype(other())> second;
  run_beside([&] { first.emplace(own()); }, [&] { second.emplace(other()); });
  return std::pair(std::move(*first), std::move(*second));  // NOLINT(bugprone-unchecked-optional-access): just set
}

/// Calls `task(i)` for each of `count` long tasks, side by side. If one throws, the others still run to their ends.
void parallel_tasks(int count, const std::function<void(int)>& task);

/// Caps the threads of all later parallel work in this process.
void limit_threads(int threads);

/// TBB lets its threads go, without waiting for them, when the last thread that gave them work ends. After the first of
/// these they stay, until the second ends them and waits, as it must before a fork. No work may be running then.
void keep_threads();
void end_threads();

/// How many threads parallel work may use.
int thread_limit();

constexpr int default_block = 4096;

template <class Body>
void parallel_for(int count, const Body& body) {
  parallel_blocks(count, default_block, [&](int begin, int end) {
    for (int i = begin; i < end; ++i) body(i);
  });
}

/// What `body(begin, end)` returns for each block, in order.
template <class Body>
auto parallel_results(int count, const Body& body, int block = default_block) {
  std::vector<decltype(body(0, 0))> results((count + block - 1) / block);
  parallel_blocks(count, block, [&](int begin, int end) { results[begin / block] = body(begin, end); });
  return results;
}

/// Calls `body(i, partial)` for each item, and returns each block's partial result, in order.
template <class Partial, class Body>
std::vector<Partial> parallel_partials(int count, const Body& body) {
  return parallel_results(count, [&](int begin, int end) {
    Partial partial{};
    for (int i = begin; i < end; ++i) body(i, partial);
    return partial;
  });
}

template <class Term>
double parallel_sum(int count, const Term& term) {
  const auto add = [&](int i, double& part) { part += term(i); };
  double total = 0;
  for (const double part : parallel_partials<double>(count, add)) total += part;
  return total;
}

/// The items for which `test` holds, ascending.
template <class Test>
std::vector<int> parallel_filter(int count, const Test& test) {
  std::vector<int> all;
  const auto keep = [&](int i, std::vector<int>& found) {
    if (test(i)) found.push_back(i);
  };
  for (const auto& found : parallel_partials<std::vector<int>>(count, keep)) {
    all.insert(all.end(), found.begin(), found.end());
  }
  return all;
}

/// The places of the values that are not 0, ascending. Where they are few, it goes at the speed of memory.
std::vector<int> parallel_nonzero(std::span<const int> values);

}  // namespace subfield

#pragma once

#include <numeric>
#include <span>
#include <vector>

namespace subfield {

/// Lists of numbers, stored end to end.
class NumberLists {
 public:
  /// Item i, which is `item_of(i)`, goes to the list `list_of(i)`. Each list keeps its items in that order.
  template <class ListOf, class ItemOf>
  NumberLists(int lists, int items, const ListOf& list_of, const ItemOf& item_of)
      : first_(lists + 1, 0), items_(items) {
    for (int i = 0; i < items; ++i) ++first_[list_of(i)];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (int i = items - 1; i >= 0; --i) items_[--first_[list_of(i)]] = item_of(i);
  }

  /// The same for the numbers from 0 up to `items`.
  template <class ListOf>
  NumberLists(int lists, int items, const ListOf& list_of)
      : NumberLists(lists, items, list_of, [](int i) { return i; }) {}

  /// The same for entries of a list's number, and what to append to it.
  NumberLists(int lists, const std::vector<std::pair<int, int>>& entries)
      : NumberLists(
            lists, static_cast<int>(entries.size()), [&](int i) { return entries[i].first; },
            [&](int i) { return entries[i].second; }) {}

  int count() const { return static_cast<int>(first_.size()) - 1; }
  std::span<const int> operator[](int i) const {
    return std::span(items_).subspan(first_[i], first_[i + 1] - first_[i]);
  }

 private:
  std::vector<int> first_;
  std::vector<int> items_;
};

}  // namespace subfield

#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

namespace mixshell
{
  /// An array over a global range that takes memory only near the entries that this rank sets.
  template <typename Value>
  class PagedArray
  {
  public:
    PagedArray(const std::size_t size, const Value unset)
      : pages(size / page_size + 1)
      , unset(unset)
    {
    }

    Value operator[](const std::size_t index) const
    {
      const std::unique_ptr<Page> &page = pages[index / page_size];
      return page ? (*page)[index % page_size] : unset;
    }

    void set(const std::size_t index, const Value value)
    {
      std::unique_ptr<Page> &page = pages[index / page_size];
      if (!page)
      {
        page = std::make_unique<Page>();
        page->fill(unset);
      }
      (*page)[index % page_size] = value;
    }

    /// Calls visit(index, value) for the entries that are set, in ascending order.
    template <typename Visitor>
    void for_each(const Visitor &visit) const
    {
      for (std::size_t page = 0; page < pages.size(); ++page)
        for (std::size_t k = 0; pages[page] && k < page_size; ++k)
          if ((*pages[page])[k] != unset)
            visit(page * page_size + k, (*pages[page])[k]);
    }

  private:
    static constexpr std::size_t page_size = 256;
    using Page = std::array<Value, page_size>;
    std::vector<std::unique_ptr<Page>> pages;
    Value unset;
  };
} // namespace mixshell

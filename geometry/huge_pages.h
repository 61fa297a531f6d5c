#pragma once

#include <cstddef>

/// The memory of large arrays. A first touch of 4 KiB pages costs several times the write itself, so they lie on huge
/// pages. Even those the system must clear, which would take a tenth of a job's time, so they can be handed on.
namespace subfield {

inline constexpr std::size_t huge_page = std::size_t{2} << 20;

/// Room that starts at a multiple of `huge_page`, and holds anything. Throws std::bad_alloc.
void* map_huge_pages(std::size_t size);
void unmap_huge_pages(void* data, std::size_t size) noexcept;

/// From now on, up to this many bytes of unmapped pages are kept as *spare*, and moved into the next room that is asked
/// for, whatever its size. No page is new while one is spare, so the peak of such arrays stays what it was. At first
/// none are kept, as a library should not hold on to memory.
void keep_spare_pages(std::size_t most_bytes);

/// Gives the spare pages back to the system, for when no large array is to come soon.
void release_spare_pages() noexcept;

}  // namespace subfield

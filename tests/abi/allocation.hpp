// Counts the allocations of the library, and makes them fail. It covers operator new, and the
// posix_memalign and free of Armadillo, which the linker redirects with --wrap.
#pragma once

#include <cstdint>

namespace imrep::test {

std::int64_t live_allocations();

enum class Shortage { passing, lasting };

// While this lives, `granted` allocations succeed; then one fails, or all that follow.
class FailingAllocations {
 public:
  FailingAllocations(std::int64_t granted, Shortage shortage);
  ~FailingAllocations();
  FailingAllocations(const FailingAllocations&) = delete;
  FailingAllocations& operator=(const FailingAllocations&) = delete;

  bool struck() const;
};

}  // namespace imrep::test

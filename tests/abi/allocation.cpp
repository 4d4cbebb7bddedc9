#include "abi/allocation.hpp"

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <new>

extern "C" int __real_posix_memalign(void** block, std::size_t alignment, std::size_t size);
extern "C" void __real_free(void* block);

namespace {

std::atomic<std::int64_t> live{0};
std::atomic<std::int64_t> remaining{0};
std::atomic<bool> armed{false};
std::atomic<bool> lasting{false};

bool refuse_allocation() {
  if (!armed) {
    return false;
  }
  const std::int64_t left = remaining--;
  return left == 0 || (left < 0 && lasting);
}

void* counted_block(std::size_t size) {
  void* block = std::malloc(size > 0 ? size : 1);
  live += block != nullptr ? 1 : 0;
  return block;
}

}  // namespace

extern "C" int __wrap_posix_memalign(void** block, std::size_t alignment, std::size_t size) {
  const int status = refuse_allocation() ? ENOMEM : __real_posix_memalign(block, alignment, size);
  live += status == 0 ? 1 : 0;
  return status;
}

extern "C" void __wrap_free(void* block) {
  live -= block != nullptr ? 1 : 0;
  __real_free(block);
}

void* operator new(std::size_t size) {
  void* block = refuse_allocation() ? nullptr : counted_block(size);
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  return block;
}

// Its callers, such as stable_sort, do without the memory and succeed; so it is never refused.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return counted_block(size);
}

void* operator new[](std::size_t size) {
  return operator new(size);
}

void operator delete(void* block) noexcept {
  __wrap_free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
  __wrap_free(block);
}

void operator delete[](void* block) noexcept {
  __wrap_free(block);
}

void operator delete[](void* block, std::size_t /*size*/) noexcept {
  __wrap_free(block);
}

// Armadillo takes arrays of objects from here, and reports a null result as bad_alloc.
void* operator new[](std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return refuse_allocation() ? nullptr : counted_block(size);
}

namespace imrep::test {

std::int64_t live_allocations() {
  return live;
}

FailingAllocations::FailingAllocations(std::int64_t granted, Shortage shortage) {
  remaining = granted;
  lasting = shortage == Shortage::lasting;
  armed = true;
}

FailingAllocations::~FailingAllocations() {
  armed = false;
}

bool FailingAllocations::struck() const {
  return remaining < 0;
}

}  // namespace imrep::test

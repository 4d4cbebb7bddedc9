// Workspace that starts on a cache line, from where vectors are read at twice the speed.
#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace imrep {

// The entries of a cache line, and of the widest vector.
inline constexpr std::size_t kernel_padding = 8;

constexpr std::size_t padded_length(std::size_t length) {
  return (length + kernel_padding - 1) / kernel_padding * kernel_padding;
}

class AlignedBuffer {
 public:
  // The contents are undefined after it has grown.
  double* with_room_for(std::size_t entries) {
    if (entries > size_) {
      data_.reset(static_cast<double*>(::operator new(entries * sizeof(double), alignment)));
      size_ = entries;
    }
    return data_.get();
  }

 private:
  static constexpr std::align_val_t alignment{kernel_padding * sizeof(double)};

  struct Release {
    void operator()(double* data) const { ::operator delete(data, alignment); }
  };

  std::unique_ptr<double, Release> data_;
  std::size_t size_ = 0;
};

}  // namespace imrep

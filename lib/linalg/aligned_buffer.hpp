// Workspace that starts on a cache line, from where vectors are read at twice the speed.
#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace imrep {

inline constexpr std::size_t line_entries = 8;  // also those of the widest vector

constexpr std::size_t padded_to_lines(std::size_t entries) {
  return (entries + line_entries - 1) / line_entries * line_entries;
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
  static constexpr std::align_val_t alignment{line_entries * sizeof(double)};

  struct Release {
    void operator()(double* data) const { ::operator delete(data, alignment); }
  };

  std::unique_ptr<double, Release> data_;
  std::size_t size_ = 0;
};

}  // namespace imrep

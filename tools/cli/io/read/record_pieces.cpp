#include "io/read/record_pieces.hpp"

#include <sys/mman.h>

#include <memory>

namespace imrep::cli {
namespace {

void copy_rows(const Matrix& from, Matrix& to, std::int64_t at) {
  for (std::int64_t j = 0; j < from.columns; ++j) {
    std::copy_n(from.column(j), from.rows, to.column(j) + at);
  }
}

// A large array is far quicker to fill when it has large pages, which Linux gives on request.
void size_for_filling(std::vector<double>& values, std::size_t count) {
  values.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  void* start = values.data();
  if (std::size_t bytes = count * sizeof(double); std::align(page, page, start, bytes) != nullptr) {
    madvise(start, bytes, MADV_HUGEPAGE);
  }
#endif
  values.resize(count);
}

void size_for_filling(Matrix& matrix, std::int64_t rows, std::int64_t columns) {
  matrix.rows = rows;
  matrix.columns = columns;
  size_for_filling(matrix.values, rows * columns);
}

void keep_rows(Matrix& matrix, std::int64_t rows) {
  for (std::int64_t j = 1; j < matrix.columns && rows < matrix.rows; ++j) {
    std::copy_n(matrix.column(j), rows, matrix.data() + j * rows);
  }
  matrix.rows = rows;
  matrix.values.resize(rows * matrix.columns);
}

}  // namespace

void make_room(Record& piece, std::int64_t samples, std::int64_t m, std::int64_t p, bool stamped) {
  size_for_filling(piece.u, samples, m);
  size_for_filling(piece.y, samples, p);
  size_for_filling(piece.t, stamped ? samples : 0);
}

void keep_samples(Record& piece, std::int64_t samples) {
  piece.t.resize(piece.t.empty() ? 0 : samples);
  keep_rows(piece.u, samples);
  keep_rows(piece.y, samples);
}

Record concatenated(std::deque<Record> pieces, std::int64_t rows) {
  if (pieces.size() == 1) {
    return std::move(pieces.front());
  }
  const Record& first = pieces.front();
  Record all{std::vector<double>(first.t.empty() ? 0 : rows),
             first.dt,
             first.origin,
             Matrix(rows, first.u.columns),
             Matrix(rows, first.y.columns),
             first.input_names,
             first.output_names};
  all.units = first.units;
  all.in_seconds = first.in_seconds;
  for (std::int64_t at = 0; !pieces.empty(); pieces.pop_front()) {
    const Record& piece = pieces.front();
    std::copy(piece.t.begin(), piece.t.end(), all.t.begin() + (all.t.empty() ? 0 : at));
    copy_rows(piece.u, all.u, at);
    copy_rows(piece.y, all.y, at);
    std::ranges::for_each(piece.cuts, [&](std::int64_t cut) { all.cuts.push_back(at + cut); });
    at += piece.samples();
  }
  return all;
}

}  // namespace imrep::cli

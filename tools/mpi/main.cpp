// imrep-mpi: each rank streams its share of the records, and rank 0 identifies from their sum.
#include <mpi.h>

#include <algorithm>
#include <climits>
#include <functional>
#include <optional>

#include "arguments.hpp"
#include "base/output_file.hpp"
#include "blas_setup.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "program.hpp"
#include "stream_feed.hpp"
#include "summary.hpp"

namespace imrep::cli {
namespace {

const char* const mpi_program = "imrep-mpi";

class RankedJob {
 public:
  explicit RankedJob(std::vector<std::string> words) : words_(std::move(words)) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
  }

  int run() {
    // Rank 0 goes first, so that help and wrong usage are printed once.
    together([&] { rank_ == 0 ? prepare() : void(); });
    together([&] { rank_ > 0 ? prepare() : void(); });
    together([&] { read_share(); });
    for (int distance = 1; distance < ranks_; distance *= 2) {
      reduce_over(distance);
    }
    together([&] { rank_ == 0 ? identify() : void(); });
    return status_;
  }

 private:
  // Once any rank has stopped, all skip the later steps: none is left waiting for a message.
  void together(const std::function<void()>& step) {
    if (stopped_) {
      return;
    }
    bool finished = false;
    const int status = run_program(mpi_program, [&] {
      step();
      finished = true;
    });
    int worst = finished ? -1 : status;
    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    stopped_ = worst >= 0;
    status_ = std::max(worst, 0);
  }

  void prepare() {
    Arguments arguments(mpi_program, "Identify one model from many records, spread over MPI ranks",
                        "mpirun -n 4 imrep-mpi run*.csv -o model.json", words_);
    Paths paths;
    std::string model_path;
    options_ = make_options("stream");
    arguments.inputs("DATA", paths, "Experiments on one plant, at paths that every rank can read");
    arguments.output("-o,--output", model_path, "The model file, which rank 0 writes");
    arguments.flag("-v,--verbose", verbose_, "List every candidate that was tried");
    arguments.library_options(options_);
    add_data_options(arguments, selection_);
    arguments.parse();
    if (std::ranges::count(paths, "-") > 0) {
      misuse("standard input cannot be spread over ranks; use imrep identify --stream");
    }
    records_ = record_files(paths, selection_);
    reserve_blas_buffer();
    if (rank_ == 0) {
      output_.emplace(model_path);
    }
  }

  void absorb(const std::vector<char>& bytes) {
    Stream other;
    check(imrep_stream_deserialise(std::ssize(bytes), bytes.data(), other.out()));
    if (sum_.get() == nullptr) {
      sum_ = std::move(other);
    } else {
      check(imrep_stream_merge(sum_, other));
    }
  }

  static std::vector<char> bytes_of(const Stream& stream) {
    std::int64_t size = 0;
    check(imrep_stream_serialise(stream, 0, nullptr, &size));
    std::vector<char> bytes(size);
    check(imrep_stream_serialise(stream, size, bytes.data(), nullptr));
    return bytes;
  }

  // A stream per record, so that what a record adds does not depend on its rank. The first record
  // names the channels of all.
  void read_share() {
    Selection later = selection_;
    if (Record start; records_.size() > 1 && rank_ < std::ssize(records_)) {
      RecordReader(records_.front(), selection_).read(start, 1);
      expect_channels(later, start);
    }
    for (std::size_t i = rank_; i < records_.size(); i += ranks_) {
      StreamFeed feed(options_, i == 0 ? selection_ : later);
      feed.add_file(records_[i]);
      in_file(record_name(records_[i]), [&] { absorb(bytes_of(feed.stream())); });
    }
  }

  // One level of a binary tree. Records are dealt from rank 0 up, so a receiver always has some.
  // All that can fail is done in a step apart from the messages, so that each message is received.
  void reduce_over(int distance) {
    const bool sends = rank_ % (2 * distance) == distance && rank_ < std::ssize(records_);
    const bool receives = rank_ % (2 * distance) == 0 &&
                          rank_ + distance < std::min<std::int64_t>(ranks_, std::ssize(records_));
    const auto pass = [&](void* values, int count, MPI_Datatype type) {
      if (sends) {
        MPI_Send(values, count, type, rank_ - distance, 0, MPI_COMM_WORLD);
      } else if (receives) {
        MPI_Recv(values, count, type, rank_ + distance, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      }
    };
    std::vector<char> bytes;
    int size = 0;
    together([&] {
      if (sends) {
        bytes = bytes_of(sum_);
        if (bytes.size() > INT_MAX) {
          refuse("a stream of ", bytes.size(), " bytes is too large for one message");
        }
        size = static_cast<int>(bytes.size());
      }
    });
    together([&] {
      pass(&size, 1, MPI_INT);
      bytes.resize(size);
    });
    together([&] {
      pass(bytes.data(), size, MPI_BYTE);
      if (receives) {
        in_file(record_name(records_[rank_ + distance]), [&] { absorb(bytes); });
      }
    });
  }

  void identify() {
    Model model;
    check(imrep_stream_model(sum_, options_, model.out()));
    output_->write(model_text(model));
    output_->commit();
    print_summary(model, verbose_, output_->is_standard_output() ? note : print);
  }

  std::vector<std::string> words_;
  int rank_ = 0;
  int ranks_ = 1;
  bool stopped_ = false;
  int status_ = 0;
  std::vector<Paths> records_;
  Selection selection_;
  bool verbose_ = false;
  Options options_;
  std::optional<OutputFile> output_;
  Stream sum_;
};

}  // namespace
}  // namespace imrep::cli

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const int status = imrep::cli::RankedJob({argv + 1, argv + argc}).run();
  MPI_Finalize();
  return status;
}

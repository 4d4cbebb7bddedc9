// imrep-mpi: each rank streams its share of the records, and rank 0 identifies from their sum.
#include <mpi.h>

#include <algorithm>
#include <functional>
#include <optional>

#include "arguments.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/output_file.hpp"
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
    std::string model_path;
    options_ = make_options("stream");
    arguments.inputs("DATA", paths_, "Experiments on one plant, at paths that every rank can read");
    arguments.output("-o,--output", model_path, "The model file, which rank 0 writes");
    arguments.flag("-v,--verbose", verbose_, "List every candidate that was tried");
    arguments.library_options(options_);
    add_data_options(arguments, selection_);
    arguments.parse();
    if (std::ranges::count(paths_, "-") > 0) {
      misuse("standard input cannot be spread over ranks; use imrep identify --stream");
    }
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

  // A stream per record, so that what a record adds does not depend on its rank.
  void read_share() {
    for (std::size_t i = rank_; i < paths_.size(); i += ranks_) {
      StreamFeed feed(options_, selection_);
      feed.add_file(paths_[i]);
      in_file(printable(paths_[i]), [&] { absorb(bytes_of(feed.stream())); });
    }
  }

  // One level of a binary tree. Records are dealt from rank 0 up, so a receiver always has some.
  void reduce_over(int distance) {
    const bool sends = rank_ % (2 * distance) == distance && rank_ < std::ssize(paths_);
    const bool receives = rank_ % (2 * distance) == 0 &&
                          rank_ + distance < std::min<std::int64_t>(ranks_, std::ssize(paths_));
    std::vector<char> bytes;
    together([&] {
      if (sends) {
        bytes = bytes_of(sum_);
      }
    });
    together([&] {
      if (sends) {
        MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank_ - distance, 0,
                 MPI_COMM_WORLD);
      } else if (receives) {
        in_file(printable(paths_[rank_ + distance]), [&] { absorb(received(rank_ + distance)); });
      }
    });
  }

  static std::vector<char> received(int source) {
    MPI_Status status;
    MPI_Probe(source, 0, MPI_COMM_WORLD, &status);
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    std::vector<char> bytes(size);
    MPI_Recv(bytes.data(), size, MPI_BYTE, source, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return bytes;
  }

  void identify() {
    Model model;
    check(imrep_stream_model(sum_, options_, model.out()));
    output_->write(model_text(model));
    print_summary(model, verbose_, output_->is_standard_output() ? note : print);
    output_->commit();
  }

  std::vector<std::string> words_;
  int rank_ = 0;
  int ranks_ = 1;
  bool stopped_ = false;
  int status_ = 0;
  std::vector<std::string> paths_;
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

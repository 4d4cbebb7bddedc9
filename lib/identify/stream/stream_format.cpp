// A stream as bytes: little-endian 64-bit words between a signature and a CRC-32.
#include <algorithm>
#include <bit>
#include <boost/crc.hpp>
#include <cfloat>
#include <cmath>
#include <string_view>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "identify/stream/stream.hpp"
#include "signal/record/channel_names.hpp"

namespace imrep {
namespace {

using StreamBytes = std::span<const std::uint8_t>;

constexpr std::string_view stream_signature = "IMREPSTM";
constexpr std::uint64_t stream_version = 1;
constexpr std::size_t stream_word = 8;
constexpr std::uint64_t most_stream_samples = std::uint64_t{1} << 60;

std::uint64_t stream_checksum(StreamBytes bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

struct StreamWriter {
  std::vector<std::uint8_t> bytes{stream_signature.begin(), stream_signature.end()};

  void count(std::uint64_t value) {
    for (std::size_t i = 0; i < stream_word; ++i) {
      bytes.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
    }
  }

  void real(double value) { count(std::bit_cast<std::uint64_t>(value)); }

  template <class Value>
  void choice(const std::optional<Value>& value) {
    count(value ? static_cast<std::uint64_t>(*value) + 1 : 0);
  }

  void name(const std::string& words) {
    count(words.size());
    bytes.insert(bytes.end(), words.begin(), words.end());
  }

  void matrix(const arma::mat& values) {
    count(values.is_empty() ? 0 : values.n_rows);
    for (const double value : values) {
      real(value);
    }
  }
};

// Every size is checked against the bytes that remain before anything is allocated for it.
class StreamReader {
 public:
  explicit StreamReader(StreamBytes bytes) : rest_(bytes) {}

  static void check(bool condition, std::string_view field) {
    require(condition, Status::invalid_format, "the stored stream is damaged at its ", field);
  }

  bool finished() const { return rest_.empty(); }

  std::uint64_t count(std::string_view field, std::uint64_t most = UINT64_MAX) {
    const StreamBytes word = take(stream_word, field);
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < stream_word; ++i) {
      value |= std::uint64_t{word[i]} << (8 * i);
    }
    check(value <= most, field);
    return value;
  }

  double real(std::string_view field, double most) {
    const auto value = std::bit_cast<double>(count(field));
    check(value >= 0 && value <= most, field);
    return value;
  }

  template <class Value>
  std::optional<Value> choice(std::string_view field, std::uint64_t last) {
    const std::uint64_t value = count(field, last + 1);
    return value > 0 ? std::optional(static_cast<Value>(value - 1)) : std::nullopt;
  }

  std::string name() {
    const StreamBytes words = take(count("names"), "names");
    return checked_name(std::string(words.begin(), words.end()));
  }

  // NaN passes, and magnitudes up to `most`.
  arma::mat matrix(std::string_view field, arma::uword columns, double most) {
    arma::mat values(count(field, rest_.size() / stream_word / columns), columns);
    for (double& value : values) {
      value = std::bit_cast<double>(count(field));
      check(!(std::abs(value) > most), field);
    }
    return values;
  }

 private:
  StreamBytes take(std::uint64_t size, std::string_view field) {
    check(size <= rest_.size(), field);
    const StreamBytes taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  StreamBytes rest_;
};

void write_stream_settings(const StreamSettings& settings, StreamWriter& out) {
  const IdentifySettings& known = settings.identify;
  out.choice(known.order);
  out.choice(known.max_order);
  out.choice(known.hold);
  out.choice(known.feedthrough);
  out.count(known.offset ? 1 : 0);
  out.count(known.stable ? 1 : 0);
  out.real(known.lambda);
  out.real(settings.memory.value_or(0));
  out.matrix(known.delay.value_or(arma::vec()));
}

StreamSettings read_stream_settings(StreamReader& in) {
  StreamSettings settings;
  IdentifySettings& known = settings.identify;
  known.order = in.choice<arma::uword>("order", limits::identified_order);
  known.max_order = in.choice<arma::uword>("max_order", limits::identified_order);
  known.hold = in.choice<Hold>("hold", static_cast<std::uint64_t>(Hold::spline));
  known.feedthrough = in.choice<bool>("feedthrough", 1);
  known.offset = in.count("offset", 1) == 1;
  known.stable = in.count("stable", 1) == 1;
  known.lambda = in.real("lambda", 1);
  if (const double memory = in.real("memory", DBL_MAX); memory > 0) {
    settings.memory = memory;
  }
  if (const arma::vec delay = in.matrix("delay", 1, DBL_MAX); !delay.is_empty()) {
    StreamReader::check(delay.is_finite(), "delay");
    known.delay = delay;
  }
  return settings;
}

// What lies between the version and the checksum.
StreamBytes stream_body(StreamBytes bytes) {
  require(bytes.size() >= 3 * stream_word &&
              std::ranges::equal(bytes.first(stream_word), stream_signature),
          Status::invalid_format, "these bytes are not a stored stream");
  const std::uint64_t version = StreamReader(bytes.subspan(stream_word)).count("version");
  require(version == stream_version, Status::invalid_format, "the stored stream has version ",
          version, ", and this library reads version ", stream_version);
  const StreamBytes covered = bytes.first(bytes.size() - stream_word);
  require(StreamReader(bytes.last(stream_word)).count("checksum") == stream_checksum(covered),
          Status::invalid_format,
          "the stored stream is damaged or cut short: its checksum is wrong");
  return covered.subspan(2 * stream_word);
}

void read_stream_rung(StreamReader& in, Gramian& gramian) {
  const JetDesign& design = gramian.design();
  StreamReader::check(in.count("windows") == design.window && in.count("windows") == design.stride,
                      "windows");
  Gramian::State state;
  state.jets = in.count("jets", most_stream_samples);
  state.factor = in.matrix("Gramians", gramian.factor().n_cols, largest_sample * largest_sample);
  state.unfinished =
      in.matrix("unfinished windows", gramian.inputs() + gramian.outputs(), 2 * largest_sample);
  StreamReader::check(state.factor.is_finite() && state.unfinished.is_finite(), "Gramians");
  gramian.restore(state);
}

}  // namespace

std::vector<std::uint8_t> Stream::serialised() const {
  StreamWriter out;
  out.count(stream_version);
  out.count(input_names.size());
  out.count(output_names.size());
  out.real(step_);
  write_stream_settings(settings_, out);
  for (const std::vector<std::string>* names : {&input_names, &output_names}) {
    for (const std::string& name : *names) {
      out.name(name);
    }
  }
  out.count(samples_);
  out.matrix(queue_.recent());
  out.count(decimators_.size());
  for (const Decimator& decimator : decimators_) {
    out.matrix(decimator.unfinished);
  }
  for (const Gramian& rung : rungs_) {
    const Gramian::State state = rung.state();
    out.count(rung.design().window);
    out.count(rung.design().stride);
    out.count(state.jets);
    out.matrix(state.factor);
    out.matrix(state.unfinished);
  }
  out.count(stream_checksum(out.bytes));
  return std::move(out.bytes);
}

Stream Stream::deserialised(StreamBytes bytes) try {
  StreamReader in(stream_body(bytes));
  const arma::uword inputs = in.count("number of inputs", limits::channels);
  const arma::uword outputs = in.count("number of outputs", limits::channels);
  const double step = in.real("sample time", DBL_MAX);
  StreamReader::check(inputs > 0 && outputs > 0 && std::isnormal(step), "sizes");
  Stream stream(inputs, outputs, step, read_stream_settings(in));
  for (std::vector<std::string>* names : {&stream.input_names, &stream.output_names}) {
    std::ranges::generate(*names, [&] { return in.name(); });
  }
  stream.samples_ = in.count("number of samples", most_stream_samples);
  stream.queue_.restore(in.matrix("latest samples", inputs + outputs, largest_sample));
  const arma::uword stages = in.count("stages");
  while (stream.decimators_.size() < stages && stream.add_stage()) {
  }
  StreamReader::check(stream.decimators_.size() == stages, "stages");
  for (Decimator& decimator : stream.decimators_) {
    decimator.unfinished = in.matrix("stages", inputs + outputs, 2 * largest_sample);
    StreamReader::check(decimator.unfinished.n_rows < Decimator::span, "stages");
  }
  for (Gramian& rung : stream.rungs_) {
    read_stream_rung(in, rung);
  }
  StreamReader::check(in.finished(), "end");
  return stream;
} catch (const Error& error) {
  // A stored name or option that a new stream would refuse is damage too.
  throw Error(Status::invalid_format, error.what());
}

}  // namespace imrep

#include <algorithm>
#include <array>

#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/plant_options.hpp"
#include "capi/sample_view.hpp"
#include "identify/stream/stream.hpp"

struct imrep_stream {
  imrep::Stream value;
};

namespace imrep::capi {
namespace {

constexpr std::array<OptionSpec, 9> stream_table{{
    order_option,
    {"max_order", IMREP_OPTION_INTEGER, "[0, 64]", "auto",
     "The largest order to consider; a lower one makes the stream faster"},
    hold_option,
    {"delay", IMREP_OPTION_REALS, "[0, inf)", "0",
     "The dead time of each input, or one for all, in the unit of time"},
    feedthrough_option,
    offset_option,
    stable_option,
    lambda_option,
    {"memory", IMREP_OPTION_REAL, "(0, inf)", "auto",
     "The time in which old samples fade to 1/e of their weight, a forgetting factor of "
     "exp(-dt / memory); auto forgets nothing"},
}};

// The settings, with those options changed that the caller gave.
StreamSettings with_stream_options(StreamSettings settings, const imrep_options* given,
                                   arma::uword inputs) {
  const OptionSet options = options_for(given, "stream");
  IdentifySettings& known = settings.identify;
  read_plant_options(options, inputs, known);
  known.delay = known.delay.value_or(arma::zeros(inputs));
  if (options.given("memory")) {
    settings.memory = options.real("memory");
  }
  require(known.order.value_or(0) <= known.max_order.value_or(limits::identified_order),
          Status::invalid_option, "order is higher than max_order");
  return settings;
}

}  // namespace

OptionTable stream_options() {
  return stream_table;
}

}  // namespace imrep::capi

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_stream_create(const imrep_options* options, int64_t m, int64_t p, double dt,
                            imrep_stream** stream) {
  return guarded(__func__, [&] {
    create(stream, "stream", [&] {
      const arma::uword inputs = checked_size(m, "m (inputs)", 1, limits::channels);
      const arma::uword outputs = checked_size(p, "p (outputs)", 1, limits::channels);
      return Stream(inputs, outputs, checked_step(dt), with_stream_options({}, options, inputs));
    });
  });
}

void imrep_stream_destroy(imrep_stream* stream) {
  delete stream;
}

int32_t imrep_stream_sizes(const imrep_stream* stream, int64_t* m, int64_t* p, int64_t* samples) {
  return guarded(__func__, [&] {
    const Stream& source = required(stream, "stream").value;
    store(m, source.input_names.size());
    store(p, source.output_names.size());
    store(samples, source.samples());
  });
}

int32_t imrep_stream_set_name(imrep_stream* stream, int64_t channel, const char* name) {
  return guarded(__func__, [&] {
    Stream& target = required(stream, "stream").value;
    set_channel_name(target.input_names, target.output_names, channel, name);
  });
}

int32_t imrep_stream_add(imrep_stream* stream, int64_t samples, const double* u, int64_t ldu,
                         const double* y, int64_t ldy) {
  return guarded(__func__, [&] {
    Stream& target = required(stream, "stream").value;
    target.add(
        read_view(target.input_names.size(), target.output_names.size(), samples, u, ldu, y, ldy));
  });
}

int32_t imrep_stream_cut(imrep_stream* stream) {
  return guarded(__func__, [&] { required(stream, "stream").value.cut(); });
}

int32_t imrep_stream_merge(imrep_stream* stream, const imrep_stream* other) {
  return guarded(__func__,
                 [&] { required(stream, "stream").value.merge(required(other, "other").value); });
}

int32_t imrep_stream_model(const imrep_stream* stream, const imrep_options* options,
                           imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] {
      const Stream& source = required(stream, "stream").value;
      return stream_model(
          source, with_stream_options(source.settings(), options, source.input_names.size()));
    });
  });
}

int32_t imrep_stream_serialise(const imrep_stream* stream, int64_t capacity, void* bytes,
                               int64_t* size) {
  return guarded(__func__, [&] {
    const std::vector<std::uint8_t> stored = required(stream, "stream").value.serialised();
    const arma::uword room = checked_size(capacity, "capacity", 0, INT64_MAX);
    if (bytes != nullptr) {
      require(room >= stored.size(), Status::invalid_argument, "capacity is ", capacity,
              ", but the stream needs ", stored.size(), " bytes");
      std::ranges::copy(stored, static_cast<std::uint8_t*>(bytes));
    }
    store(size, stored.size());
  });
}

int32_t imrep_stream_deserialise(int64_t size, const void* bytes, imrep_stream** stream) {
  return guarded(__func__, [&] {
    create(stream, "stream", [&] {
      return Stream::deserialised({&required(static_cast<const std::uint8_t*>(bytes), "bytes"),
                                   checked_size(size, "size", 0, limits::samples)});
    });
  });
}

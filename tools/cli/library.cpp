#include "library.hpp"

#include "io/text/limits.hpp"
#include "io/text/text_file.hpp"

namespace imrep::cli {
namespace {

std::vector<std::string> model_channel_names(const imrep_model* model, bool outputs) {
  std::int64_t m = 0;
  std::int64_t p = 0;
  check(imrep_model_sizes(model, nullptr, &m, &p, nullptr));
  std::vector<std::string> names;
  for (std::int64_t channel = outputs ? m : 0; channel < (outputs ? m + p : m); ++channel) {
    const char* name = nullptr;
    check(imrep_model_name(model, channel, &name));
    names.emplace_back(name);
  }
  return names;
}

}  // namespace

void check(std::int32_t status, const std::string& context) {
  if (status == IMREP_OK) {
    return;
  }
  const std::string message =
      text(context, context.empty() ? "" : ": ", printable(library_message()));
  if (status == IMREP_INVALID_OPTION) {
    throw UsageError(message);
  }
  throw Refusal(message);
}

std::string library_message() {
  const std::string message = imrep_last_error();
  const std::size_t colon = message.find(": ");
  return message.starts_with("imrep_") && colon < message.find(' ') ? message.substr(colon + 2)
                                                                    : message;
}

Options make_options(const char* task) {
  Options options;
  check(imrep_options_create(task, options.out()));
  return options;
}

Data make_data(const Record& record) {
  Data data;
  check(imrep_data_create(record.u.columns, record.y.columns, data.out()));
  name_channels(data.get(), imrep_data_set_name, record);
  for (std::int64_t channel = 0; channel < std::ssize(record.units); ++channel) {
    check(imrep_data_set_unit(data, channel, record.units[channel].c_str()));
  }
  check(imrep_data_set_time_unit(data, record.in_seconds ? "s" : ""));
  return data;
}

void add_record(imrep_data* data, const Record& record) {
  check(imrep_data_add(data, record.samples(), record.stamps(), record.dt, record.u.data(),
                       record.u.ld(), record.y.data(), record.y.ld()));
  std::int64_t records = 0;
  check(imrep_data_sizes(data, nullptr, nullptr, &records));
  check(imrep_data_set_start(data, records - 1, record.time(0)));
  if (record.setpoints.columns > 0) {
    check(imrep_data_set_setpoints(data, records - 1, record.samples(), record.setpoints.data(),
                                   record.setpoints.ld()));
  }
}

Model load_model(const std::string& path) {
  TextFile file{InputFile(path)};
  const std::string bytes = file.read_all(limits::model_bytes);
  Model model;
  check(imrep_model_deserialise(std::ssize(bytes), bytes.data(), model.out()), file.name());
  return model;
}

std::string model_text(const imrep_model* model) {
  // Asking for the size takes as long as the writing. Room that is not used is never touched.
  constexpr std::int64_t ample = 32 << 20;
  std::int64_t size = 0;
  const std::unique_ptr<char[]> room(new (std::nothrow) char[ample]);
  if (room && imrep_model_serialise(model, ample, room.get(), &size) == IMREP_OK) {
    return {room.get(), static_cast<std::size_t>(size)};
  }
  check(imrep_model_serialise(model, 0, nullptr, &size));
  std::string bytes(size, ' ');
  check(imrep_model_serialise(model, size, bytes.data(), &size));
  return bytes;
}

std::vector<std::string> input_names(const imrep_model* model) {
  return model_channel_names(model, false);
}

std::vector<std::string> output_names(const imrep_model* model) {
  return model_channel_names(model, true);
}

}  // namespace imrep::cli

#include "capi/option_set.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/error.hpp"

namespace imrep::capi {
namespace {

struct Task {
  std::string_view name;
  OptionTable (*table)();
};

constexpr std::array<Task, 10> tasks{{{"identify", identify_options},
                                      {"stream", stream_options},
                                      {"pencil", pencil_options},
                                      {"differentiator", differentiator_options},
                                      {"excite", excite_options},
                                      {"plan", plan_options},
                                      {"estimate", estimate_options},
                                      {"tune", tune_options},
                                      {"control", control_options},
                                      {"code", code_options}}};

template <class Rows>
std::string names_in(const Rows& rows) {
  std::string names;
  for (const auto& row : rows) {
    names += text(names.empty() ? "" : ", ", row.name);
  }
  return names;
}

std::vector<std::string_view> split_trimmed(std::string_view words, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= words.size();) {
    const std::size_t end = std::min(words.find(separator, start), words.size());
    std::string_view part = words.substr(start, end - start);
    part.remove_prefix(std::min(part.find_first_not_of(' '), part.size()));
    part.remove_suffix(part.size() - (part.find_last_not_of(' ') + 1));
    parts.push_back(part);
    start = end + 1;
  }
  return parts;
}

bool takes_words(const OptionSpec& spec) {
  return spec.type == IMREP_OPTION_CHOICE || spec.type == IMREP_OPTION_SWITCH;
}

// Numbers with commas between them, or the index of a choice.
std::vector<double> parse_option(const OptionSpec& spec, std::string_view words) {
  if (takes_words(spec)) {
    const std::vector<std::string_view> choices = split_trimmed(spec.range, '|');
    const auto found = std::find(choices.begin(), choices.end(), words);
    require(found != choices.end(), Status::invalid_option, "option ", spec.name, " is '", words,
            "' but must be one of ", spec.range);
    return {static_cast<double>(found - choices.begin())};
  }
  std::vector<double> values;
  for (std::string_view part : split_trimmed(words, ',')) {
    part.remove_prefix(part.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), value);
    require(error == std::errc() && end == part.data() + part.size(), Status::invalid_option,
            "option ", spec.name, " is '", words, "', which is not a number");
    values.push_back(value);
  }
  return values;
}

void check_numbers(const OptionSpec& spec, const std::vector<double>& values) {
  require(values.size() == 1 || (spec.type == IMREP_OPTION_REALS && !values.empty()),
          Status::invalid_option, "option ", spec.name, " cannot take ", values.size(), " values");
  const std::string_view range = spec.range;
  const std::vector<double> ends = parse_option(spec, range.substr(1, range.size() - 2));
  for (const double value : values) {
    const bool inside = (range.front() == '[' ? value >= ends[0] : value > ends[0]) &&
                        (range.back() == ']' ? value <= ends[1] : value < ends[1]);
    require(inside, Status::invalid_option, "option ", spec.name, " is ", value,
            " but must lie in ", range);
    require(spec.type != IMREP_OPTION_INTEGER || value == std::floor(value), Status::invalid_option,
            "option ", spec.name, " is ", value, " but must be a whole number");
  }
}

}  // namespace

OptionSet::OptionSet(std::string_view task) {
  const auto* found =
      std::find_if(tasks.begin(), tasks.end(), [&](const Task& row) { return row.name == task; });
  if (found == tasks.end()) {
    fail(Status::invalid_option, "there is no task '", task, "'; the tasks are ", names_in(tasks));
  }
  task_ = found->name;
  table_ = found->table();
}

const OptionSpec& OptionSet::spec(std::string_view name) const {
  for (const OptionSpec& row : table_) {
    if (row.name == name) {
      return row;
    }
  }
  fail(Status::invalid_option, task_, " has no option '", name, "'; its options are ",
       names_in(table_));
}

void OptionSet::set_numbers(std::string_view name, std::vector<double> values) {
  const OptionSpec& row = spec(name);
  if (row.type == IMREP_OPTION_SWITCH && values.size() == 1 && (values[0] == 0 || values[0] == 1)) {
    values = parse_option(row, values[0] == 1 ? "yes" : "no");
  } else {
    require(!takes_words(row), Status::invalid_option, "option ", name, " takes one of ",
            row.range);
    check_numbers(row, values);
  }
  given_[row.name] = std::move(values);
}

void OptionSet::set_text(std::string_view name, std::string_view words) {
  const OptionSpec& row = spec(name);
  if (words == "auto" && words == row.default_value) {
    given_.erase(row.name);
  } else if (takes_words(row)) {
    std::vector<double> index = parse_option(row, words);
    given_[row.name] = std::move(index);
  } else {
    set_numbers(name, parse_option(row, words));
  }
}

bool OptionSet::given(std::string_view name) const {
  return given_.contains(spec(name).name);
}

std::optional<std::vector<double>> OptionSet::reals(std::string_view name) const {
  const OptionSpec& row = spec(name);
  if (const auto found = given_.find(name); found != given_.end()) {
    return found->second;
  }
  if (std::string_view(row.default_value) == "auto") {
    return std::nullopt;
  }
  return parse_option(row, row.default_value);
}

std::optional<double> OptionSet::real(std::string_view name) const {
  const auto values = reals(name);
  return values ? std::optional(values->front()) : std::nullopt;
}

std::optional<std::int64_t> OptionSet::integer(std::string_view name) const {
  const auto value = real(name);
  return value ? std::optional(static_cast<std::int64_t>(*value)) : std::nullopt;
}

std::optional<std::string_view> OptionSet::choice(std::string_view name) const {
  const auto index = integer(name);
  return index ? std::optional(split_trimmed(spec(name).range, '|').at(*index)) : std::nullopt;
}

std::optional<bool> OptionSet::enabled(std::string_view name) const {
  const auto word = choice(name);
  return word ? std::optional(*word == "yes") : std::nullopt;
}

arma::vec per_channel_option(const OptionSet& options, std::string_view name, arma::uword count) {
  const std::optional<std::vector<double>> values = options.reals(name);
  if (!values) {
    return {};
  }
  require(values->size() == 1 || values->size() == count, Status::invalid_option, name, " has ",
          values->size(), " values but needs one for all channels, or one for each of ", count);
  return arma::repmat(arma::vec(*values), count / values->size(), 1);
}

OptionSet options_for(const imrep_options* options, std::string_view task) {
  if (options == nullptr) {
    return OptionSet(task);
  }
  require(options->value.task() == task, Status::invalid_argument, "options were created for '",
          options->value.task(), "', but this call takes those of '", task, "'");
  return options->value;
}

}  // namespace imrep::capi

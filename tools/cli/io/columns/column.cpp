#include "io/columns/column.hpp"

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::string_view time_words =
    " time zeit temps tiempo tempo tijd tid czas aika время 时间 時間 timestamp zeitstempel "
    "datetime uhrzeit elapsed epoch tout ";

// The words of a name, less a unit at the end: "t in ms" has the word t.
std::vector<std::string> words_before_unit(std::string_view name) {
  std::vector<std::string> words = words_of_name(name);
  if (words.size() > 1 && is_unit(words.back())) {
    words.pop_back();
    words.resize(words.size() - (words.size() > 1 && words.back() == "in" ? 1 : 0));
  }
  return words;
}

// SPICE's V(out) and I(R1), in contrast to V(mV) and I(A).
bool is_circuit_probe(std::string_view stem, std::string_view inside) {
  return is_listed(stem, " V I Ix Ib Ic Ie Id Ig Is v i ") &&
         !(is_unit(inside) && has("VA", inside.back()));
}

}  // namespace

std::vector<std::string> words_of_name(std::string_view name) {
  std::vector<std::string> words;
  for (std::size_t start = 0, at = 0; at <= name.size(); ++at) {
    const bool border = at == name.size() || has(" _-./,:", name[at]);
    const bool hump = !border && at > start + 1 && name[at] >= 'A' && name[at] <= 'Z' &&
                      name[at - 1] >= 'a' && name[at - 1] <= 'z';
    if (border || hump) {
      if (at > start) {
        words.push_back(lower_case(name.substr(start, at - start)));
      }
      start = border ? at + 1 : at;
    }
  }
  return words;
}

std::string sweep_conflict(const Sweep& one, const Sweep& other) {
  return text(one.source, " gives the sample time ", one.increment, " but ", other.source,
              " gives ", other.increment, "; settle it with --dt S");
}

void Column::set_label(std::string_view words) {
  label = trimmed(printable(replaced(replaced(half_width(words), "\r\n", " "), "\"\"", "\"")));
  if (label.size() > 1 && label[0] == '\'' && has("=+-@", label[1])) {
    label.erase(0, 1);
  }
  name = label;
  unit.clear();
  if (label.empty()) {
    return;
  }
  const std::string_view whole = label;
  const std::size_t bracket = std::string_view(")]}>").find(whole.back());
  const std::size_t opening = bracket < 4 ? whole.rfind("([{<"[bracket]) : std::string::npos;
  const std::size_t slash = whole.find('/');
  if (opening != std::string::npos) {
    const std::string_view inside = trimmed(whole.substr(opening + 1, whole.size() - opening - 2));
    const std::string_view stem = whole.substr(0, opening);
    if (stem.ends_with(' ') || !(all_digits(inside) || is_circuit_probe(stem, inside))) {  // u[2]
      name = trimmed(whole.substr(0, opening));
      unit = inside;
    }
  } else if (slash != std::string::npos && is_unit(trimmed(whole.substr(slash + 1)))) {
    name = trimmed(whole.substr(0, slash));
    unit = trimmed(whole.substr(slash + 1));
  }
  name.resize(name.find_last_not_of(" _/") + 1);
}

void Column::set_trend(const std::vector<double>& values) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (const double difference = values[k] - values[k - 1]; std::isfinite(difference)) {
      steps.push_back(difference);
    }
  }
  if (steps.empty()) {
    return;
  }
  first = values.front();
  mean_step = (values.back() - first) / (std::ssize(values) - 1);
  std::ranges::sort(steps);
  step = steps[steps.size() / 2];
  const std::size_t strays = (steps.size() + 2) / 10;
  never_falls = steps[strays] >= 0;
  rising = steps[strays] > 0;
  const auto falls = std::ranges::count_if(steps, [](double change) { return change < 0; });
  falling = falls > 1 + 9 * std::ranges::count_if(steps, [](double change) { return change > 0; });
  const double factor = std::pow(values.back() / first, 1.0 / (std::ssize(values) - 1));
  geometric = values.size() > 4 && values.back() > 10 * first && first > 0 &&
              std::ranges::adjacent_find(values, [&](double a, double b) {
                return std::abs(b - a * factor) > (b - a) / 4;
              }) == values.end();
  even = rising && steps[steps.size() - 1 - strays] - steps[strays] <= 0.02 * step;
  whole_numbers =
      std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
  counter = rising && step == 1 && whole_numbers;
}

const std::string& Column::tag() const {
  const auto plain = std::ranges::find_if(aliases, [](auto& alias) { return !has(alias, ' '); });
  return has(name, ' ') && plain != aliases.end() ? *plain : name;
}

std::optional<TimeUnit> Column::unit_of_time() const {
  if (!unit.empty()) {
    return time_unit(unit);
  }
  const std::vector<std::string> words = words_of_name(name);
  if (words.empty() || words.back() == "d" || words.back() == "std" ||
      (words.size() == 1 && words.back() == "h")) {
    return std::nullopt;
  }
  return time_unit(words.back());
}

TimeName time_name(const Column& column) {
  if (column.sweep || lower_case(column.name) == "time") {
    return TimeName::time;
  }
  if ((is_unit(column.unit) && !time_unit(column.unit)) || has_frequency_name(column)) {
    return TimeName::no;
  }
  if (column.name == "t") {
    return TimeName::t;
  }
  const std::vector<std::string> words = words_before_unit(column.name);
  const std::string joined = join(words, "");
  if (is_listed(joined, time_words) ||
      is_listed(joined, " elapsedtime relativetime unixtime xaxis xvalue ") ||
      (joined == "t" && column.name[0] == 't' && column.unit_of_time())) {
    return TimeName::usual;
  }
  const bool hinted =
      is_listed(column.name, " T ts tick ticks ") || column.unit_of_time() ||
      std::ranges::any_of(words, [](auto& word) { return is_listed(word, time_words); });
  return hinted ? TimeName::hinted : TimeName::no;
}

std::optional<int> role_number(const Column& column, char letter) {
  const std::string joined = join(words_before_unit(column.name), "");
  if (!joined.starts_with(letter)) {
    return std::nullopt;
  }
  std::string number = joined.substr(1);
  std::erase_if(number, [](char c) { return has("[]()", c); });
  if (number.empty()) {
    return 0;
  }
  return all_digits(number) && number.size() < 6 ? std::optional(std::stoi(number)) : std::nullopt;
}

std::optional<std::string> setpoint_loop(const Column& column) {
  const std::string joined = join(words_before_unit(column.tag()), " ");
  const std::string words = replaced(" " + joined + " ", " set point ", " setpoint ");
  for (const std::string mark : {" setpoint", " sp"}) {
    if (words.ends_with(mark + " ") ||
        (words.starts_with(mark) && all_digits(trimmed(words.substr(mark.size()))))) {
      return bare_word(std::string(words).erase(words.rfind(mark), mark.size()));
    }
  }
  return std::nullopt;
}

std::string output_loop(const Column& column) {
  const std::string joined = join(words_before_unit(column.tag()), "");
  return role_number(column, 'y')   ? joined.substr(1)
         : joined.ends_with("pv")   ? joined.substr(0, joined.size() - 2)
         : joined.starts_with("pv") ? joined.substr(2)
                                    : joined;
}

bool has_frequency_name(const Column& column) {
  const std::vector<std::string> words = words_of_name(column.name + " " + column.unit);
  return (!words.empty() && is_listed(words[0], " f w ") && words.size() == 1) ||
         std::ranges::any_of(words,
                             [](auto& word) {
                               return word.starts_with("freq") ||
                                      is_listed(word, " hz khz mhz ghz omega ω fréquence ");
                             }) ||
         (words.size() == 3 && words[0] == "w" && words[1] == "rad");
}

bool has_index_name(const Column& column) {
  const std::string joined = join(words_of_name(column.name), "");
  return joined.empty() || joined.starts_with("unnamed") ||
         is_listed(joined, " index idx i k n no nr # id row sample samples record scan sequence ");
}

}  // namespace imrep::cli

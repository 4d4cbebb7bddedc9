#include "io/delimited/settings.hpp"

#include <array>
#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// Without a unit, the first are in seconds by their instruments' manuals.
constexpr std::string_view steps_in_seconds =
    " sampleinterval xinc xincr xincrement tinc deltax hresolution ";
constexpr std::string_view steps_in_any_unit =
    " samplinginterval sampleperiod samplingperiod sampletime samplingtime timeinterval timestep "
    "deltat dt ts ";
constexpr std::string_view rate_settings =
    " samplerate samplingrate scanrate samplefrequency samplingfrequency fs abtastrate ";
constexpr std::string_view start_settings = " x0 t0 xorg xorigin xzero ";
constexpr std::string_view other_settings =
    " recordlength triggerpoint triggertime source verticalunits verticalscale verticaloffset "
    "verticalposition horizontalunits horizontalscale horizontaldelay horizontaloffset ptfmt yzero "
    "probeatten probeattenuation model modelnumber serialnumber softwareversion firmwareversion "
    "waveformtype pointformat zeroindex ";

struct Measure {
  double number = 0;
  std::string unit;
};

// Of "1.5 ms", "1GSa/s" or "CH1:1e-9".
std::optional<Measure> measure_in(std::string_view value) {
  if (!value.empty() && is_letter(value.front())) {
    value.remove_prefix(value.find(':') + 1);
  }
  const std::size_t end = value.find_last_of("0123456789") + 1;
  const std::string_view digits = trimmed(value.substr(0, end));
  const auto point = parse_number(digits, '.');
  const auto comma = parse_number(digits, ',');
  if ((!point && !comma) || (point && comma && has(digits, ','))) {
    return std::nullopt;  // 1,000 could be either
  }
  return Measure{point ? *point : *comma, std::string(trimmed(value.substr(end)))};
}

std::optional<double> hertz_of(std::string_view unit) {
  constexpr std::string_view per_second = " hz sa/s s/s sps samples/s 1/s ";
  if (unit.empty() || is_listed(lower_case(unit), per_second)) {
    return 1;
  }
  const std::size_t prefix = std::string_view("mkKMG").find(unit.front());
  if (prefix == std::string_view::npos || !is_listed(lower_case(unit.substr(1)), per_second)) {
    return std::nullopt;
  }
  return std::array{1e-3, 1e3, 1e3, 1e6, 1e9}[prefix];
}

Column setting_labelled(std::string_view cell) {
  Column column;
  column.set_label(cell.substr(0, cell.find_last_not_of(": ") + 1));
  return column;
}

}  // namespace

bool is_setting_name(std::string_view cell) {
  const std::string key = bare_word(cell);
  return is_listed(key, steps_in_seconds) || is_listed(key, other_settings) ||
         (key.size() > 2 && (is_listed(key, rate_settings) || is_listed(key, start_settings)));
}

void InstrumentSettings::add_line(std::string_view line, char separator) {
  line.remove_prefix(std::min(line.find_first_not_of("#%/ "), line.size()));
  Cells cells;
  split_cells(line, separator == ' ' ? '\t' : separator, cells);
  add(cells);
}

void InstrumentSettings::add(const Cells& cells) {
  for (std::size_t j = 0; j < cells.size(); ++j) {
    const std::string_view cell = cells[j];
    const std::size_t sign = cell.find_first_of("=:");
    if (sign != std::string_view::npos && sign + 1 < cell.size()) {
      add_value(trimmed(cell.substr(0, sign)), trimmed(cell.substr(sign + 1)));
    } else if (j == 0 || cells[j - 1].empty()) {
      for (std::size_t k = j + 1; k < cells.size() && !cells[k].empty(); ++k) {
        const bool unit_follows = k + 1 < cells.size() && !cells[k + 1].empty() &&
                                  (time_unit(cells[k + 1]) || hertz_of(cells[k + 1])) &&
                                  is_digit(cells[k].back());
        add_value(cell, text(cells[k], unit_follows ? cells[k + 1] : ""));
      }
    }
  }
}

void InstrumentSettings::add_value(std::string_view name, std::string_view value) {
  const Column setting = setting_labelled(name);
  const std::string key = bare_word(setting.name);
  if (key == "source") {
    names_.emplace_back(value);
  }
  const auto measure = measure_in(value);
  if (!measure) {
    return;
  }
  const std::string& unit = measure->unit.empty() ? setting.unit : measure->unit;
  const auto scale = unit.empty() ? TimeUnit() : time_unit(unit);
  const double seconds = scale ? measure->number * scale->numerator / scale->denominator : 0;
  Sweep stated{0, 0, setting.name, true};
  if (is_listed(key, start_settings)) {
    start_ = seconds;
  } else if (is_listed(key, rate_settings)) {
    stated.increment = 1 / (measure->number * hertz_of(unit).value_or(0));
  } else if (is_listed(key, steps_in_seconds) || is_listed(key, steps_in_any_unit)) {
    stated.increment = seconds;
    stated.in_seconds = !unit.empty() || is_listed(key, steps_in_seconds);
  }
  if (!std::isnormal(stated.increment) || stated.increment < 0) {
    return;
  }
  if (!sweep_) {
    sweep_ = stated;
  } else if (std::abs(stated.increment / sweep_->increment - 1) > 0.01) {
    conflict_ = sweep_conflict(*sweep_, stated);
  }
}

std::optional<Sweep> InstrumentSettings::sweep() const {
  std::optional<Sweep> whole = sweep_;
  if (whole) {
    whole->start = start_;
  }
  return whole;
}

}  // namespace imrep::cli

#include "io/text/units.hpp"

#include <array>

#include "io/text/words.hpp"

namespace imrep::cli {

std::optional<TimeUnit> time_unit(std::string_view unit) {
  struct Spellings {
    std::string_view words;
    TimeUnit unit;
  };
  static constexpr std::array<Spellings, 8> units{
      {{" s sec secs second seconds sek sekunde sekunden secondes seg segundos сек ", {1, 1}},
       {" ms msec msecs msek millis millisec millisecond milliseconds millisekunden мс ", {1, 1e3}},
       {" us \u00B5s \u03BCs usec \u00B5sec \u03BCsec micros microsecond microseconds ", {1, 1e6}},
       {" ns nsec nanos nanosecond nanoseconds ", {1, 1e9}},
       {" ps picoseconds ", {1, 1e12}},
       {" min mins minute minutes minuten minutos мин ", {60, 1}},
       {" h hr hrs hour hours std stunden heures horas ", {3600, 1}},
       {" d day days tage jours ", {86400, 1}}}};
  std::string word = lower_case(unit);
  word.erase(0, word.starts_with("in ") ? 3 : 0);
  word.resize(word.size() - (word.ends_with('.') ? 1 : 0));
  for (const Spellings& entry : units) {
    if (is_listed(word, entry.words)) {
      return entry.unit;
    }
  }
  return std::nullopt;
}

bool is_unit(std::string_view word) {
  constexpr std::string_view others =
      " v mv kv \u00B5v uv volt volts a ma \u00B5a amp amps ampere w kw mw watt % pct percent "
      "\u00B0c \u00B0f \u00B0 \u2103 c f k degc degf deg celsius rad rad/s deg/s rpm 1/min 1/s "
      "hz khz m mm cm km \u00B5m um m/s mm/s km/h m/s2 m/s^2 m/s\u00B2 g kg kg/s kg/h n kn nm "
      "pa hpa kpa mpa bar mbar psi l ml l/s l/min l/h m3/h m\u00B3/h ohm db ppm a.u. au counts ";
  return !word.empty() && word.size() < 16 &&
         (is_listed(lower_case(word), others) || time_unit(word));
}

Quantity split_quantity(std::string_view cell) {
  if (cell.empty() || is_digit(cell.back())) {
    return {cell, {}};
  }
  const std::size_t end = cell.find_last_of("0123456789") + 1;
  const std::string_view unit = trimmed(cell.substr(end));
  return end > 0 && is_unit(unit) ? Quantity{cell.substr(0, end), unit} : Quantity{cell, {}};
}

}  // namespace imrep::cli

#include "io/read/response_reader.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "io/columns/response_roles.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

using Values = std::vector<double>;

constexpr double radians_per_degree = std::numbers::pi / 180;

// The least and the greatest, without NaN.
std::pair<double, double> limits_of(const Values& values) {
  std::pair limits{never, -never};
  for (const double value : values) {
    limits = {std::fmin(limits.first, value), std::fmax(limits.second, value)};
  }
  return limits;
}

std::pair<double, double> parsed_band(const std::string& band) {
  const std::size_t colon = band.find(':');
  const auto end = [](const std::string& word, double open) {
    return word.empty() ? open : parse_number(word, '.').value_or(std::nan(""));
  };
  const std::pair ends{end(band.substr(0, colon), 0),
                       end(colon < band.size() ? band.substr(colon + 1) : "", never)};
  if (!band.empty() && (colon == std::string::npos || !(ends.first < ends.second))) {
    misuse("--band is ", in_quotes(band), ", but must be LOW:HIGH, LOW: or :HIGH, as 10:2000");
  }
  return ends;
}

// Whether phases without a unit are radians. By Bode's relation, a gain with the slope k in the
// logarithms comes with k quarter turns; so they are, if as degrees they would be far too few.
bool phases_are_radians(const Values& frequencies, const Values& gains, const Values& phases) {
  const auto [least, most] = limits_of(phases);
  double steepest = 0;
  for (std::size_t k = 0, from = 0; k < phases.size(); ++k) {
    if (const double turn = std::abs(phases[k] - phases[k - (k > 0 ? 1 : 0)]);
        turn > 4 && most - least < 2 * std::numbers::pi + 0.01 && most - least > 5 && least > -4) {
      return true;  // wrapped
    }
    if (const double span = std::abs(std::log(frequencies[k] / frequencies[from])); span > 1) {
      const double slope = std::abs(std::log(gains[k] / gains[from])) / span;
      steepest = std::isfinite(slope) ? std::max(steepest, slope) : steepest;
      from = k;
    }
  }
  const double largest = std::max(std::abs(least), std::abs(most));
  constexpr double steepest_trusted = 4;  // beyond it, a notch lies beside a resonance
  return largest < 90 * std::min(steepest, steepest_trusted) / 4;
}

class ResponseTable {
 public:
  ResponseTable(Table& table, const Selection& selection, Reading& reading)
      : columns_(table.columns()),
        asked_(selection.response),
        roles_(response_roles(columns_, selection)),
        reading_(reading) {
    read_rows(table, selection);
  }

  Response response() {
    const FrequencyUnit unit = unit_of_frequency();
    const auto [low, high] = parsed_band(asked_.band);
    const Values& frequencies = cells_.at(roles_.frequency);
    Response response{"", roles_.input_names, roles_.output_names, {}};
    Values kept;
    for (const PairColumns& pair : roles_.pairs) {
      std::vector<ResponsePoint>& points = response.pairs.emplace_back();
      const std::vector<std::complex<double>> values = values_of(pair, response.pairs.size() - 1);
      const Values weights = weights_of(pair);
      kept.clear();
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (frequencies[k] >= low && frequencies[k] <= high && weights[k] > 0 &&
            !std::isnan(values[k].real() + values[k].imag())) {
          points.push_back({unit.factor * frequencies[k], values[k], weights[k]});
          kept.push_back(frequencies[k]);
        }
      }
      std::ranges::stable_sort(points, {}, &ResponsePoint::frequency);
      if (points.empty()) {
        const auto [lowest, highest] = limits_of(frequencies);
        refuse(title(pair.first), " has no value", pair.trust ? " with a weight" : "",
               asked_.band.empty() ? ""
                                   : text(" within --band; the table runs from ", lowest, " to ",
                                          highest, " ", unit.name));
      }
    }
    const auto [lowest, highest] = limits_of(kept);
    reading_.understood.insert(
        reading_.understood.begin(),
        text("a frequency response of ", counted(kept.size(), "point"), " against ",
             title(roles_.frequency), ", from ", lowest, " to ", highest, " ", unit.name));
    return response;
  }

 private:
  std::string title(std::size_t column) const { return in_quotes(column_title(columns_, column)); }

  void read_rows(Table& table, const Selection& selection) {
    Roles roles;
    roles.inputs = {roles_.frequency};
    for (const PairColumns& pair : roles_.pairs) {
      for (const std::size_t j : {pair.first, pair.second, pair.trust.value_or(pair.first)}) {
        if (j != roles_.frequency && std::ranges::count(roles.outputs, j) == 0) {
          roles.outputs.push_back(j);
        }
      }
    }
    std::vector<RowTest> tests = RowTest::parse(selection.where);
    for (RowTest& test : tests) {
      roles.tests.push_back({find_columns(columns_, test.column(), "--where").front(), &test, ""});
    }
    roles.clocks.resize(roles.signals().size());
    table.select(roles);
    const ColumnNumbers signals = roles.signals();
    Tally skipped;
    for (Row row; table.next(row);) {
      if (row.chosen && row.values[0] < 0) {
        refuse(table.place_noun(), " ", row.place, " has the frequency ", row.values[0],
               "; give only the positive half of a spectrum");
      }
      if (row.chosen && !(row.values[0] > 0)) {
        skipped.add(row.place);
      }
      for (std::size_t k = 0; row.chosen && row.values[0] > 0 && k < signals.size(); ++k) {
        cells_[signals[k]].push_back(row.values[k]);
      }
    }
    std::ranges::for_each(tests, &RowTest::check_met);
    table.report(reading_);
    skipped.report(reading_.understood, "row", "without a frequency above 0 left out",
                   table.place_noun());
    if (cells_.empty()) {
      refuse("no row has a frequency above zero");
    }
  }

  FrequencyUnit unit_of_frequency() const {
    Column column = columns_[roles_.frequency];
    if (!asked_.frequency_unit.empty()) {
      column.set_label(text("f (", asked_.frequency_unit, ")"));
    }
    const std::optional<FrequencyUnit> unit = frequency_unit(column);
    if (!unit) {
      refuse("the unit of ", in_quotes(column.label), " is not clear; give --frequency-unit");
    }
    return *unit;
  }

  Values signed_cells(std::size_t column) const {
    Values values = cells_.at(column);
    if (part_name(columns_[column]).negated) {
      std::ranges::transform(values, values.begin(), std::negate());
    }
    return values;
  }

  // Returns how they were read.
  std::string make_plain(Values& gains, std::size_t column) const {
    const std::string unit =
        asked_.gain_unit.empty() ? part_name(columns_[column]).unit : asked_.gain_unit;
    const bool negative = limits_of(gains).first < 0;
    if (unit != "db" && !negative) {
      return unit.empty() ? " (a plain ratio, or else give --gain-unit db)" : "";
    }
    if (unit == "plain") {
      refuse(title(column), " has negative values, so it is no plain gain");
    }
    for (double& gain : gains) {
      gain = std::pow(10, gain / 20);
    }
    return unit == "db" ? " in dB" : " (in dB, since some are negative)";
  }

  std::vector<std::complex<double>> values_of(const PairColumns& pair, std::size_t index) {
    Values first = signed_cells(pair.first);
    const Values second = signed_cells(pair.second);
    const std::size_t p = roles_.output_names.size();
    std::string words =
        text(roles_.input_names[index / p], " to ", roles_.output_names[index % p], ": ");
    double radians = 0;
    if (roles_.polar) {
      words += text("gain ", title(pair.first), make_plain(first, pair.first), ", phase ",
                    title(pair.second));
      const std::string unit =
          asked_.phase_unit.empty() ? part_name(columns_[pair.second]).unit : asked_.phase_unit;
      const bool in_radians = unit.empty()
                                  ? phases_are_radians(cells_.at(roles_.frequency), first, second)
                                  : unit == "rad";
      radians = in_radians ? 1 : radians_per_degree;
      words += text(
          unit.empty() ? " (" : " ", in_radians ? "in radians" : "in degrees",
          unit.empty() ? text(", or else give --phase-unit ", in_radians ? "deg)" : "rad)") : "");
    } else {
      words += text("real part ", title(pair.first), ", imaginary part ", title(pair.second));
    }
    if (pair.trust) {
      words += text(roles_.coherence ? ", coherence " : ", weight ", title(*pair.trust));
    }
    if (index < most_listed) {
      reading_.understood.push_back(printable(words));
    }
    std::vector<std::complex<double>> values;
    for (std::size_t k = 0; k < first.size(); ++k) {
      values.push_back(roles_.polar ? first[k] * std::complex(std::cos(radians * second[k]),
                                                              std::sin(radians * second[k]))
                                    : std::complex(first[k], second[k]));
    }
    return values;
  }

  // The relative variance of an estimate with the coherence c is in proportion to (1 - c) / c.
  Values weights_of(const PairColumns& pair) const {
    if (!pair.trust) {
      return Values(cells_.at(roles_.frequency).size(), 1);
    }
    Values weights = cells_.at(*pair.trust);
    const auto [least, most] = limits_of(weights);
    const double whole = most > 1.5 ? 100 : 1;  // percent
    if (least < 0 || (roles_.coherence && most > 1.01 * whole)) {
      refuse(title(*pair.trust), " runs from ", least, " to ", most, ", so it is no ",
             roles_.coherence ? "coherence" : "weight");
    }
    constexpr double least_noise = 1e-3;  // what the rounding of a coherence hides
    for (double& weight : weights) {
      weight /= roles_.coherence ? std::max(whole - weight, 0.0) + least_noise * whole : 1;
    }
    return weights;
  }

  const std::vector<Column>& columns_;
  const ResponseSelection& asked_;
  ResponseRoles roles_;
  Reading& reading_;
  std::map<std::size_t, Values> cells_;  // by column
};

}  // namespace

Response read_response(OpenedTable source, const Selection& selection, Reading& reading) {
  reading.file = source.name;
  if (selection.time || selection.dt || selection.step || selection.join ||
      !selection.during.empty() || !selection.setpoints.empty()) {
    refuse(source.name,
           ": the table is a frequency response, which has no time; leave out --time, "
           "--dt, --step, --during, --join and --setpoint");
  }
  Response response = in_file(
      source.name, [&] { return ResponseTable(*source.table, selection, reading).response(); });
  response.name = source.name;
  return response;
}

}  // namespace imrep::cli

#include "identify/checks/data_checks.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"

namespace imrep {
namespace {

using arma::uword;

void check_channels(const Dataset& data, arma::mat Record::*side,
                    const std::vector<std::string>& names, const char* role, uword least) {
  uword constant = 0;
  for (uword j = 0; j < names.size(); ++j) {
    double low = arma::datum::inf;
    double high = -low;
    uword present = 0;
    for (const Record& record : data.records) {
      std::for_each((record.*side).begin_col(j), (record.*side).end_col(j), [&](double value) {
        low = value < low ? value : low;
        high = value > high ? value : high;
        present += std::isnan(value) ? 0 : 1;
      });
    }
    require(present >= least, Status::insufficient_data, "too few samples: ", role, " ", names[j],
            " has ", present, " values that are not missing (NaN), and at least ", least,
            " are needed");
    const double size = std::max(std::abs(low), std::abs(high));
    // One input that never moves is only left out.
    if (high == low && side == &Record::inputs && ++constant < names.size()) {
      continue;
    }
    require(high - low > 1e-14 * size, Status::insufficient_data, role, " ", names[j],
            " is constant at ", low, ", so it tells nothing about the plant; leave it out, or ",
            side == &Record::inputs ? "excite it. If the record starts at a step, give the level "
                                      "before it as the option input_before"
                                    : "check the sensor");
    require(size < 1e100 && size > 1e-100, Status::invalid_data, role, " ", names[j], " reaches ",
            size, ", outside 1e-100 to 1e100; rescale it, or mark invalid readings as missing");
  }
}

}  // namespace

void check_settings(const Dataset& data, const IdentifySettings& settings) {
  if (settings.order && settings.max_order) {
    require(*settings.order <= *settings.max_order, Status::invalid_option, "option order is ",
            *settings.order, ", above max_order = ", *settings.max_order);
  }
  const uword highest = settings.order.value_or(settings.max_order.value_or(1));
  require(highest > 0 || settings.feedthrough.value_or(true), Status::invalid_option,
          "a model of order 0 without feedthrough has no response");
  if (settings.delay) {
    require(settings.delay->n_elem == data.input_names.size(), Status::invalid_option,
            "option delay has ", settings.delay->n_elem, " values, but there are ",
            data.input_names.size(), " inputs; give one for each, or one for all");
  }
  require(!settings.alpha || settings.method == Method::direct, Status::invalid_option,
          "option alpha applies only to the method direct");
}

uword least_samples(const Dataset& data, const IdentifySettings& settings) {
  const uword m = data.input_names.size();
  const uword p = data.output_names.size();
  const uword parameters = settings.order.value_or(1) * (m + p + 1) + m * p + p;
  return std::max<uword>(2 * parameters / p, 10);
}

void check_identifiable(const Dataset& data, const IdentifySettings& settings) {
  require(!data.records.empty(), Status::insufficient_data,
          "too few samples: the data hold no record");
  check_settings(data, settings);
  std::set<std::string> names;
  for (const auto* side : {&data.input_names, &data.output_names}) {
    for (const std::string& name : *side) {
      require(names.insert(name).second, Status::invalid_data, "two channels are named ", name);
    }
  }
  const uword samples = total_samples(data);
  const uword least = least_samples(data, settings);
  require(samples >= least, Status::insufficient_data, "too few samples: there are ", samples,
          ", and a model of order ", settings.order.value_or(1), " needs at least ", least);
  check_channels(data, &Record::inputs, data.input_names, "input", least);
  check_channels(data, &Record::outputs, data.output_names, "output", least / 2);
}

}  // namespace imrep

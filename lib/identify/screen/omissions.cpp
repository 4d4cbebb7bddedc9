#include "identify/screen/omissions.hpp"

#include <algorithm>

#include "identify/checks/model_warnings.hpp"

namespace imrep {
namespace {

using arma::uword;

// The first few of the entries that are `chosen`, each by its channel and what `describe` says.
template <class Chosen, class Describe>
std::string listed(const Model& model, uword records, Chosen chosen, Describe describe) {
  constexpr uword most_named = 5;
  const uword m = model.input_names.size();
  std::string list;
  uword count = 0;
  for (const BadSamples& bad : model.origin.bad_samples) {
    if (chosen(bad) && ++count <= most_named) {
      list += text(
          count > 1 ? "; " : "",
          bad.channel < m ? model.input_names[bad.channel] : model.output_names[bad.channel - m],
          records > 1 ? text(" of record ", bad.record + 1) : "", describe(bad));
    }
  }
  return count > most_named ? text(list, "; and ", count - most_named, " more") : list;
}

// With enough digits for stamps that count from 1970.
std::string time_text(double time) {
  return to_text(time, 13);
}

std::string omission_text(const BadSamples& bad) {
  const std::string what = bad.kind == "frozen" || bad.kind == "clipped"
                               ? text(" is ", bad.kind, " at ", bad.value)
                               : text(" has a ", bad.kind, " of ", bad.value);
  return bad.count == 1
             ? text(what, " at sample ", bad.first + 1, " (time ", time_text(bad.start), ")")
             : text(what, " in samples ", bad.first + 1, " to ", bad.first + bad.count, " (time ",
                    time_text(bad.start), " to ", time_text(bad.end), ")");
}

}  // namespace

void warn_of_bad_samples(Model& model, uword records) {
  const auto is_omitted = [](const BadSamples& bad) { return bad.shift == 0 && bad.period == 0; };
  uword omitted = 0;
  for (const BadSamples& bad : model.origin.bad_samples) {
    omitted += is_omitted(bad) ? bad.count : 0;
  }
  const char* const remedy = ". If that is wrong, set the option bad_samples to keep";
  if (omitted > 0) {
    add_warning(model, "outlier", omitted, omitted == 1 ? " bad sample was" : " bad samples were",
                " left out: ", listed(model, records, is_omitted, omission_text), remedy);
  }
  const std::string shifts = listed(
      model, records, [](const BadSamples& bad) { return bad.shift != 0; },
      [](const BadSamples& bad) {
        return text(" jumps by ", to_text(-bad.shift, 3), " after sample ", bad.first + bad.count,
                    " (time ", time_text(bad.end), ")");
      });
  if (!shifts.empty()) {
    add_warning(model, "sensor_shift", shifts,
                ". That was taken for a new zero of the sensor, and the model has the latest",
                remedy);
  }
  const std::string repeats = listed(
      model, records, [](const BadSamples& bad) { return bad.period > 0; },
      [](const BadSamples& bad) {
        return text(" is refreshed every ", to_text(bad.period, 3), " samples");
      });
  if (!repeats.empty()) {
    add_warning(model, "slow_sensor", repeats, ", so the repeated values were counted once",
                remedy);
  }
}

}  // namespace imrep

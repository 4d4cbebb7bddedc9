#include "io/columns/response_names.hpp"

#include <array>
#include <numbers>

#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// "Re(Z1)/Ohm" has the words re, z, 1 and ohm. A prime is a word, and so is a pair of them.
std::vector<std::string> label_words(const Column& column) {
  std::string label = column.label + " " + (has(column.label, column.unit) ? "" : column.unit);
  for (const auto& [mark, word] : {std::pair{"''", " im "},
                                   {"\"", " im "},
                                   {"\u2033", " im "},
                                   {"'", " re "},
                                   {"\u2032", " re "},
                                   {"|", " abs "},
                                   {"\u00B0", " deg "},
                                   {"\u00BA", " deg "},
                                   {"\u00B2", " "},
                                   {"^2", " "}}) {
    label = replaced(label, mark, word);
  }
  std::string spaced;
  for (const char c : label) {
    const bool border = !spaced.empty() && is_digit(c) != is_digit(spaced.back());
    spaced += std::string(border ? " " : "") + (has("()[]{}<>", c) ? ' ' : c);
  }
  return words_of_name(replaced(spaced, "dB", " db "));
}

Part part_of_word(const std::string& word) {
  struct Spellings {
    Part part;
    std::string_view words;
  };
  static constexpr std::array<Spellings, 6> parts{
      {{Part::real, " re real realpart realteil reel zre zreal rez "},
       {Part::imaginary, " im imag imaginary imagpart imaginärteil zim zimag imz "},
       {Part::gain,
        " gain mag magn magnitude abs mod modulus module zmod betrag verstärkung ratio "},
       {Part::phase, " phase phs ph phz zphz angle ang arg phi theta winkel φ θ "},
       {Part::weight, " weight weights gewicht "},
       {Part::coherence, " coh coherence coherency kohärenz cohérence "}}};
  const auto* const found = std::ranges::find_if(
      parts, [&](const Spellings& entry) { return is_listed(word, entry.words); });
  return found != parts.end() ? found->part : Part::none;
}

std::string unit_of_word(const std::string& word) {
  return word == "db"                                   ? "db"
         : is_listed(word, " deg degree degrees grad ") ? "deg"
         : is_listed(word, " rad radian radians ")      ? "rad"
                                                        : "";
}

}  // namespace

PartName part_name(const Column& column) {
  PartName name;
  name.negated = column.label.starts_with('-') || column.label.starts_with("\u2212");
  bool amplitude = false;
  for (const std::string& word : label_words(column)) {
    if (const Part part = part_of_word(word); part != Part::none) {
      name.part = name.part == Part::none ? part : name.part;
    } else if (const std::string unit = unit_of_word(word); !unit.empty()) {
      name.unit = unit;
    } else if (is_listed(word, " amp ampl amplitude impedance ")) {
      amplitude = true;
    } else if (!is_listed(word,
                          " in of part ohm ohms mohm kohm Ω mΩ kΩ lin linear shift unwrapped ") &&
               word != lower_case(column.unit)) {
      name.pair += word;
    }
  }
  if (name.part == Part::none && (amplitude || !name.unit.empty() || name.pair == "z")) {
    name.part = name.unit == "deg" || name.unit == "rad" ? Part::phase : Part::gain;
    name.vague = name.unit != "db";
  }
  return name;
}

std::optional<FrequencyUnit> frequency_unit(const Column& column) {
  constexpr double turn = 2 * std::numbers::pi;
  const std::vector<std::string> words = label_words(column);
  const auto says = [&](std::string_view list) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return is_listed(word, list); });
  };
  // Only the letter case tells millihertz from megahertz.
  const std::string label = column.label + " " + column.unit;
  for (const auto& [name, factor] :
       {std::pair{"mHz", 1e-3}, {"MHz", 1e6}, {"MHZ", 1e6}, {"khz", 1e3}, {"ghz", 1e9}}) {
    if (has(label, name) || has(lower_case(label), name)) {
      return FrequencyUnit{turn * factor, factor == 1e3 ? "kHz" : factor == 1e9 ? "GHz" : name};
    }
  }
  if (says(" mhz min h hr day ")) {
    return std::nullopt;
  }
  if (says(" rpm cpm ")) {
    return FrequencyUnit{turn / 60, "cycles a minute"};
  }
  if (says(" hz hertz ")) {
    return FrequencyUnit{turn, "Hz"};
  }
  if (says(" rad rads radps radians ") ||
      (says(" w omega ω angular ") && (column.unit.empty() || column.unit == "1/s"))) {
    return FrequencyUnit{1, "rad/s"};
  }
  return column.unit.empty() || column.unit == "1/s" ? std::optional(FrequencyUnit{turn, "Hz"})
                                                     : std::nullopt;
}

}  // namespace imrep::cli

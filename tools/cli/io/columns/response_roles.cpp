#include "io/columns/response_roles.hpp"

#include <functional>
#include <map>
#include <set>

#include "io/columns/column_lookup.hpp"
#include "io/columns/time_choice.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

using Names = std::vector<std::string>;

// Vague names count only where there are no others.
ColumnNumbers columns_of_part(const std::vector<Column>& columns, Part part) {
  ColumnNumbers plain;
  ColumnNumbers vague;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (const PartName name = part_name(columns[j]); name.part == part &&
                                                     columns[j].content == Content::numbers &&
                                                     !has_frequency_name(columns[j])) {
      (name.vague ? vague : plain).push_back(j);
    }
  }
  return plain.empty() ? vague : plain;
}

// The first that is sorted, or else the first.
std::optional<std::size_t> frequency_column(const std::vector<Column>& columns) {
  std::optional<std::size_t> found;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (columns[j].content == Content::numbers &&
        (has_frequency_name(columns[j]) ||
         (columns[j].name == "f" && !columns[j].unit.empty() && columns[j].geometric))) {
      if (columns[j].rising || columns[j].falling) {
        return j;
      }
      found = found.value_or(j);
    }
  }
  return found;
}

ColumnNumbers asked_columns(const std::vector<Column>& columns, const Names& words,
                            const char* flag) {
  ColumnNumbers all;
  for (const std::string& word : words) {
    std::ranges::copy(find_columns(columns, word, flag), std::back_inserter(all));
  }
  return all;
}

// In order where they are equally many, or else by what their names share.
std::vector<PairColumns> matched_parts(const std::vector<Column>& columns,
                                       const ColumnNumbers& firsts, const ColumnNumbers& seconds,
                                       bool in_order) {
  std::vector<PairColumns> by_name;
  std::set<std::string> taken;
  for (const std::size_t first : firsts) {
    const std::string pair = part_name(columns[first]).pair;
    const auto second =
        std::ranges::find(seconds, pair, [&](std::size_t j) { return part_name(columns[j]).pair; });
    if (second != seconds.end() && taken.insert(pair).second) {
      by_name.push_back({first, *second});
    }
  }
  if (firsts.size() != seconds.size() || (!in_order && by_name.size() == firsts.size())) {
    return by_name;
  }
  std::vector<PairColumns> pairs;
  for (std::size_t k = 0; k < firsts.size(); ++k) {
    pairs.push_back({firsts[k], seconds[k]});
  }
  return pairs;
}

void choose_parts(const std::vector<Column>& columns, const ResponseSelection& asked,
                  ResponseRoles& roles) {
  const bool cartesian = !asked.real.empty() || !asked.imaginary.empty();
  const bool polar = !asked.gain.empty() || !asked.phase.empty();
  if (cartesian && polar) {
    misuse("give --real and --imag, or --gain and --phase, but not both kinds");
  }
  const auto of = [&](Part part, const Names& words, const char* flag) {
    return words.empty() ? columns_of_part(columns, part) : asked_columns(columns, words, flag);
  };
  for (const bool is_polar : {false, true}) {
    if (roles.pairs.empty() && !(is_polar ? cartesian : polar)) {
      roles.polar = is_polar;
      const Names& first = is_polar ? asked.gain : asked.real;
      const Names& second = is_polar ? asked.phase : asked.imaginary;
      if (!first.empty() && !second.empty() && first.size() != second.size()) {
        misuse(is_polar ? "--gain and --phase" : "--real and --imag", " need equally many columns");
      }
      roles.pairs = matched_parts(
          columns, of(is_polar ? Part::gain : Part::real, first, is_polar ? "--gain" : "--real"),
          of(is_polar ? Part::phase : Part::imaginary, second, is_polar ? "--phase" : "--imag"),
          !first.empty() && !second.empty());
    }
  }
  if (!roles.pairs.empty()) {
    // An impedance analyser adds the admittance, which is the same measurement.
    const auto named = [&](const char* pair) {
      return [&columns, pair](const PairColumns& own) {
        return part_name(columns[own.first]).pair == pair;
      };
    };
    if (!cartesian && !polar && std::ranges::any_of(roles.pairs, named("z"))) {
      std::erase_if(roles.pairs, std::not_fn(named("z")));
    }
    return;
  }
  const bool no_phase = !of(Part::gain, asked.gain, "--gain").empty() &&
                        of(Part::phase, asked.phase, "--phase").empty();
  refuse(no_phase
             ? "the frequency response has a gain but no phase, without which neither its dead "
               "time nor its stability is known. Export the phase too, or name it with --phase"
             : "the table is against frequency, so give its --real COL and --imag COL, or its "
               "--gain COL and --phase COL; or if it is a log, --time COL or --dt S",
         "; ", column_list(columns));
}

void choose_trust(const std::vector<Column>& columns, const ResponseSelection& asked,
                  ResponseRoles& roles) {
  if (!asked.weight.empty() && !asked.coherence.empty()) {
    misuse("give --weight or --coherence, not both");
  }
  const bool told = !asked.weight.empty() || !asked.coherence.empty();
  roles.coherence = told ? asked.weight.empty() : columns_of_part(columns, Part::weight).empty();
  const char* flag = roles.coherence ? "--coherence" : "--weight";
  const ColumnNumbers found =
      told ? asked_columns(columns, roles.coherence ? asked.coherence : asked.weight, flag)
           : columns_of_part(columns, roles.coherence ? Part::coherence : Part::weight);
  for (std::size_t k = 0; k < roles.pairs.size() && !found.empty(); ++k) {
    PairColumns& pair = roles.pairs[k];
    const auto own = std::ranges::find(found, part_name(columns[pair.first]).pair,
                                       [&](std::size_t j) { return part_name(columns[j]).pair; });
    if (!told && own != found.end()) {
      pair.trust = *own;
    } else if (found.size() == 1 || found.size() == roles.pairs.size()) {
      pair.trust = found[std::min(k, found.size() - 1)];
    } else {
      refuse("give ", flag, " one column, or one for each of the ", roles.pairs.size(), " pairs");
    }
  }
}

// The output and the input, from 1, in "y2u1", "u1y2" or "h21".
std::optional<std::pair<int, int>> matrix_place(std::string pair) {
  const auto number_after = [&](char letter) {
    const std::size_t at = pair.find(letter);
    return at != std::string::npos && at + 1 < pair.size() && is_digit(pair[at + 1])
               ? std::stoi(pair.substr(at + 1, 2))
               : 0;
  };
  if (number_after('y') > 0 && number_after('u') > 0) {
    return std::pair(number_after('y'), number_after('u'));
  }
  pair.erase(0, pair.size() == 3 && is_letter(pair[0]) ? 1 : 0);
  return pair.size() == 2 && all_digits(pair) && !has(pair, '0')
             ? std::optional(std::pair(pair[0] - '0', pair[1] - '0'))
             : std::nullopt;
}

// Sorts the pairs if their names fill a matrix. Returns its number of inputs, or else 0.
std::size_t sort_as_matrix(const std::vector<Column>& columns, std::vector<PairColumns>& pairs) {
  std::map<std::pair<int, int>, PairColumns> by_input;
  std::set<int> outputs;
  std::set<int> inputs;
  for (const PairColumns& pair : pairs) {
    const auto place = matrix_place(part_name(columns[pair.first]).pair);
    if (!place) {
      return 0;
    }
    outputs.insert(place->first);
    inputs.insert(place->second);
    by_input[{place->second, place->first}] = pair;
  }
  if (by_input.size() != pairs.size() || outputs.size() * inputs.size() != pairs.size()) {
    refuse("the names of the ", pairs.size(), " pairs do not fill a matrix of ",
           counted(outputs.size(), "output"), " and ", counted(inputs.size(), "input"),
           "; choose the columns with --real and --imag, or with --gain and --phase");
  }
  std::ranges::transform(by_input, pairs.begin(), [](const auto& entry) { return entry.second; });
  return inputs.size();
}

Names numbered(const char* letter, std::size_t count) {
  Names names;
  for (std::size_t k = 1; k <= count; ++k) {
    names.push_back(count == 1 ? letter : text(letter, k));
  }
  return names;
}

void name_pairs(const std::vector<Column>& columns, const Selection& selection,
                ResponseRoles& roles) {
  const ResponseSelection& asked = selection.response;
  const std::size_t count = roles.pairs.size();
  const std::size_t of_matrix = asked.real.empty() && asked.gain.empty() && count > 1
                                    ? sort_as_matrix(columns, roles.pairs)
                                    : 0;
  const bool for_model = !selection.model_inputs.empty();
  const Names& inputs = for_model ? selection.model_inputs : selection.inputs;
  const Names& outputs = for_model ? selection.model_outputs : selection.outputs;
  const std::size_t m = of_matrix > 0     ? of_matrix
                        : !inputs.empty() ? inputs.size()
                        : outputs.empty() ? 1
                                          : std::max<std::size_t>(count / outputs.size(), 1);
  roles.input_names = inputs.empty() ? numbered("u", m) : inputs;
  roles.output_names = outputs.empty() ? numbered("y", count / m) : outputs;
  if (roles.input_names.size() != m || roles.output_names.size() * m != count) {
    refuse("the response has ", counted(count, "pair"), " of channels",
           of_matrix > 0 ? text(" with ", counted(m, "input")) : "", ", unlike ",
           for_model ? selection.model_noun : "--inputs and --outputs", " with ",
           counted(roles.input_names.size(), "input"), " and ",
           counted(roles.output_names.size(), "output"));
  }
  Names own;
  for (const PairColumns& pair : roles.pairs) {
    own.push_back(part_name(columns[pair.first]).pair);
  }
  const std::set<std::string> distinct(own.begin(), own.end());
  if (count == 1 || m > 1 || of_matrix > 0 || distinct.size() < count ||
      std::ranges::any_of(own, [](auto& name) { return name.empty() || is_digit(name[0]); })) {
    return;
  }
  if (outputs.empty()) {
    roles.output_names = own;
  } else if (std::ranges::is_permutation(own, outputs)) {
    const std::vector<PairColumns> unsorted = roles.pairs;
    for (std::size_t k = 0; k < count; ++k) {
      roles.pairs[k] = unsorted[std::ranges::find(own, outputs[k]) - own.begin()];
    }
  }
}

}  // namespace

bool is_response(const std::vector<Column>& columns, const Selection& selection,
                 bool step_is_stated) {
  const std::optional<std::size_t> frequency = frequency_column(columns);
  if (selection.response.names_columns() || !frequency) {
    return selection.response.names_columns();
  }
  const auto holds = [&](Part part) { return !columns_of_part(columns, part).empty(); };
  const bool whole =
      (holds(Part::real) && holds(Part::imaginary)) || (holds(Part::gain) && holds(Part::phase));
  const bool sorted = columns[*frequency].rising || columns[*frequency].falling;
  const bool told_time = selection.time || selection.dt;
  bool timed = step_is_stated;
  bool signals = !selection.inputs.empty() || !selection.outputs.empty() || selection.step;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    timed = timed || time_rank(columns, j) >= 2;
    signals = signals || role_number(columns[j], 'u') || role_number(columns[j], 'y') ||
              std::ranges::count(selection.model_outputs, columns[j].name) > 0;
  }
  // An analyser may note when it took each point.
  return timed
             ? whole && sorted && !told_time && !signals && selection.channels != Channels::signals
         : told_time ? whole && sorted
                     : whole || sorted;
}

ResponseRoles response_roles(const std::vector<Column>& columns, const Selection& selection) {
  const ResponseSelection& asked = selection.response;
  const std::optional<std::size_t> frequency =
      asked.frequency ? find_columns(columns, *asked.frequency, "--frequency").front()
                      : frequency_column(columns);
  if (!frequency) {
    refuse("no column is named as a frequency, so give --frequency COL; ", column_list(columns));
  }
  ResponseRoles roles;
  roles.frequency = *frequency;
  choose_parts(columns, asked, roles);
  choose_trust(columns, asked, roles);
  name_pairs(columns, selection, roles);
  std::set<std::size_t> used{roles.frequency};
  for (const PairColumns& pair : roles.pairs) {
    for (const std::size_t j : {pair.first, pair.second}) {
      if (!used.insert(j).second) {
        refuse(column_title(columns, j), " cannot be two parts of the response");
      }
    }
  }
  return roles;
}

}  // namespace imrep::cli

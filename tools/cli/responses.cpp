#include "responses.hpp"

namespace imrep::cli {

Data make_data(std::span<const Response> responses) {
  Record channels;
  channels.input_names = responses.front().input_names;
  channels.output_names = responses.front().output_names;
  channels.u.columns = std::ssize(channels.input_names);
  channels.y.columns = std::ssize(channels.output_names);
  channels.in_seconds = true;
  Data data = make_data(channels);
  const std::int64_t p = channels.y.columns;
  for (const Response& response : responses) {
    for (std::int64_t pair = 0; pair < std::ssize(response.pairs); ++pair) {
      Matrix table(std::ssize(response.pairs[pair]), 4);
      for (std::int64_t k = 0; k < table.rows; ++k) {
        const auto& [frequency, value, weight] = response.pairs[pair][k];
        table(k, 0) = frequency;
        table(k, 1) = value.real();
        table(k, 2) = value.imag();
        table(k, 3) = weight;
      }
      check(imrep_data_add_response(data, pair % p, pair / p, table.rows, table.column(0),
                                    table.column(1), table.column(2), table.column(3)),
            response.name);
    }
  }
  return data;
}

ResponseScore::ResponseScore(const imrep_model* model, const Response& response)
    : fit(response.output_names.size()), median_error(fit.size()) {
  check(imrep_validate_response(model, make_data({&response, 1}), fit.data(), median_error.data()),
        response.name);
}

Matrix modelled_points(const imrep_model* model, const Response& response, std::size_t pair) {
  std::vector<double> frequencies;
  std::ranges::transform(response.pairs[pair], std::back_inserter(frequencies),
                         &ResponsePoint::frequency);
  const std::size_t p = response.output_names.size();
  Matrix values(std::ssize(frequencies), 2);
  if (values.rows > 0) {
    check(imrep_model_frequency_response(model, pair % p, pair / p, values.rows, frequencies.data(),
                                         values.column(0), values.column(1), nullptr, nullptr));
  }
  return values;
}

Response estimated_response(std::span<const Record* const> records, std::int32_t hold,
                            const std::vector<double>& frequencies) {
  constexpr double largest_error = 0.125;  // so that two of them are a quarter
  const Record& first = *records.front();
  const Data data = make_data(first);
  for (const Record* record : records) {
    add_record(data, *record);
  }
  Matrix re(std::ssize(frequencies), first.u.columns * first.y.columns);
  Matrix im = re;
  Matrix error = re;
  check(imrep_data_estimate_response(data, hold, re.rows, frequencies.data(), re.data(), re.ld(),
                                     im.data(), im.ld(), error.data(), error.ld()));
  Response response{"", first.input_names, first.output_names, {}};
  for (std::int64_t pair = 0; pair < re.columns; ++pair) {
    std::vector<ResponsePoint>& points = response.pairs.emplace_back();
    for (std::int64_t k = 0; k < re.rows; ++k) {
      if (const std::complex value(re(k, pair), im(k, pair));
          error(k, pair) < largest_error * std::abs(value)) {
        points.push_back({frequencies[k], value});
      }
    }
  }
  return response;
}

}  // namespace imrep::cli

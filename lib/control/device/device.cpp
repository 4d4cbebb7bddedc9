#include "control/device/device.hpp"

#include <algorithm>
#include <utility>

namespace imrep {

void DeviceTables::set(std::string name, double& member, double value) {
  member = value;
  entries_.push_back({std::move(name), false, {value}, {}});
}

void DeviceTables::set(std::string name, device::Index& member, arma::uword value) {
  member = static_cast<device::Index>(value);
  entries_.push_back({std::move(name), false, {}, {member}});
}

void DeviceTables::set(std::string name, const double*& member, const arma::mat& values) {
  entries_.push_back({std::move(name), true, {values.begin(), values.end()}, {}});
  member = values.is_empty() ? nullptr : entries_.back().reals.data();
}

void DeviceTables::set(std::string name, const device::Index*& member, const arma::uvec& values) {
  entries_.push_back({std::move(name), true, {}, {values.begin(), values.end()}});
  member = values.is_empty() ? nullptr : entries_.back().integers.data();
}

void set_curves(DeviceTables& tables, device::Curves& member,
                const std::vector<InputCurve>& curves) {
  arma::uvec starts(curves.size() + 1);
  arma::vec inputs;
  arma::vec effects;
  for (arma::uword j = 0; j < curves.size(); ++j) {
    inputs.insert_rows(inputs.n_elem, curves[j].input);
    effects.insert_rows(effects.n_elem, curves[j].effect);
    starts[j + 1] = inputs.n_elem;
  }
  if (!inputs.is_empty()) {
    tables.set("curves.starts", member.starts, starts);
    tables.set("curves.inputs", member.inputs, inputs);
    tables.set("curves.effects", member.effects, effects);
  }
}

void set_programme(DeviceTables& tables, device::Programme& programme, const arma::mat& rows,
                   const arma::vec& softness) {
  arma::vec inverse_norms = arma::sum(arma::square(rows), 1) + softness;
  inverse_norms.transform([](double square) { return square > 0 ? 1 / std::sqrt(square) : 0; });
  tables.set("programme.rows", programme.rows, rows.n_rows);
  tables.set("programme.unknowns", programme.unknowns, rows.n_cols);
  tables.set("programme.capacity", programme.capacity,
             std::min(rows.n_cols + arma::accu(softness > 0), rows.n_rows));
  std::vector<double> matrix;
  arma::uvec starts(rows.n_rows + 1);
  for (arma::uword i = 0; i < rows.n_rows; ++i) {
    const arma::rowvec row = rows.row(i);
    const double rounding = 1e-14 * arma::norm(row);
    const auto is_entry = [&](double value) { return std::abs(value) > rounding; };
    matrix.insert(matrix.end(), std::find_if(row.begin(), row.end() - 1, is_entry), row.end());
    starts[i + 1] = matrix.size();
  }
  tables.set("programme.matrix", programme.matrix, arma::vec(matrix));
  tables.set("programme.starts", programme.starts, starts);
  tables.set("programme.softness", programme.softness, softness);
  tables.set("programme.inverse_norms", programme.inverse_norms, inverse_norms);
}

}  // namespace imrep

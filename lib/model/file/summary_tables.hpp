// The tables that describe a model. All but the first two start with a row of headings, and are
// empty where the model has nothing for them.
#pragma once

#include "base/format.hpp"
#include "model/system/model.hpp"

namespace imrep::summary {

// One sentence or two, in one cell.
format::Table verdict(const Model& model, const format::Signs& signs);

format::Table overview(const Model& model, const format::Signs& signs);

// The parameters of a named form, a column per input. Each output has its own headings.
format::Table form(const Model& model, const format::Signs& signs);

format::Table image(const Model& model, const format::Signs& signs);

// The poles and then, after a row of one cell, the zeros. A complex pair takes one row.
format::Table poles(const Model& model, const format::Signs& signs);

format::Table gain(const Model& model, const format::Signs& signs);
// Only where the pairs have dead times of their own.
format::Table delay(const Model& model, const format::Signs& signs);

// Of a square plant whose gain is regular.
format::Table relative_gain(const Model& model, const format::Signs& signs);

format::Table bad_samples(const Model& model, const format::Signs& signs);

// The best first.
format::Table candidates(const Model& model, const format::Signs& signs);

}  // namespace imrep::summary

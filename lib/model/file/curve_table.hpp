#pragma once

#include "base/format.hpp"
#include "model/system/model.hpp"

namespace imrep::summary {

// Each input's curve in the terms of those who run the plant: dead zone, friction, saturation, and
// the gain where the input acts. A row is a title, which is empty where it goes on, and words.
format::Table curves(const Model& model, const format::Signs& signs);

}  // namespace imrep::summary

// Typed reading of a JSON tree. Whatever does not fit is refused with the name of its field.
#pragma once

#include <armadillo>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/json.hpp"

namespace imrep {

class JsonField {
 public:
  JsonField(const JsonValue& value, std::string name) : value_(&value), name_(std::move(name)) {}

  // A member that is null counts as absent.
  std::optional<JsonField> find(std::string_view key) const;
  JsonField operator[](std::string_view key) const;

  // The elements of a list of anything but numbers.
  std::vector<JsonField> items() const;

  const std::string& words() const;
  bool boolean() const;
  double number() const;
  arma::uword count(double most) const;

  enum class Nulls { refused, as_nan };

  // A lone number stands for a list of one, as Octave and MATLAB write it.
  arma::vec numbers(Nulls nulls = Nulls::refused) const;
  arma::vec numbers(arma::uword size, Nulls nulls = Nulls::refused) const;

  // A list of rows. A single row or column may also be a plain list.
  arma::mat matrix(arma::uword rows, arma::uword columns) const;

  template <class... Parts>
  void expect(bool condition, const Parts&... parts) const {
    require(condition, Status::invalid_format, "field '", name_, "' ", parts...);
  }

 private:
  std::string name_of_member(std::string_view key) const;

  const JsonValue* value_;
  std::string name_;
};

}  // namespace imrep

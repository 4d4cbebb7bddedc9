#include "base/json_field.hpp"

#include <cmath>

namespace imrep {

using arma::uword;

std::string JsonField::name_of_member(std::string_view key) const {
  return text(name_, name_.empty() ? "" : ".", key);
}

std::optional<JsonField> JsonField::find(std::string_view key) const {
  expect(value_->kind == JsonValue::Kind::object, "must be an object");
  std::optional<JsonField> found;
  for (const JsonValue& member : value_->items) {
    if (member.key == key && member.kind != JsonValue::Kind::null) {
      const JsonField field(member, name_of_member(key));
      field.expect(!found, "appears twice");
      found = field;
    }
  }
  return found;
}

JsonField JsonField::operator[](std::string_view key) const {
  if (std::optional<JsonField> found = find(key)) {
    return *found;
  }
  fail(Status::invalid_format, "field '", name_of_member(key), "' is missing");
}

std::vector<JsonField> JsonField::items() const {
  expect(value_->kind == JsonValue::Kind::array, "must be a list");
  expect(value_->numbers.empty(), "holds a number or null where none belongs");
  std::vector<JsonField> fields;
  fields.reserve(value_->items.size());
  for (const JsonValue& item : value_->items) {
    fields.emplace_back(item, text(name_, "[", fields.size(), "]"));
  }
  return fields;
}

const std::string& JsonField::words() const {
  expect(value_->kind == JsonValue::Kind::string, "must be a string");
  expect(value_->words.find('\0') == std::string::npos, "holds a NUL character");
  return value_->words;
}

bool JsonField::boolean() const {
  expect(value_->kind == JsonValue::Kind::boolean, "must be true or false");
  return value_->number != 0;
}

double JsonField::number() const {
  expect(value_->kind == JsonValue::Kind::number, "must be a number");
  return value_->number;
}

uword JsonField::count(double most) const {
  const double value = number();
  expect(value >= 0 && value == std::floor(value), "must be a whole number, 0 or more");
  require(value <= most, Status::limit_exceeded, "field '", name_, "' is ", value,
          ", past the limit of ", most);
  return static_cast<uword>(value);
}

arma::vec JsonField::numbers(Nulls nulls) const {
  if (value_->kind == JsonValue::Kind::number) {
    return {value_->number};
  }
  expect(value_->kind == JsonValue::Kind::array && value_->items.empty(),
         "must be a list of numbers");
  arma::vec values(value_->numbers);
  expect(nulls == Nulls::as_nan || values.is_finite(), "holds null in place of a number");
  return values;
}

arma::vec JsonField::numbers(uword size, Nulls nulls) const {
  arma::vec values = numbers(nulls);
  expect(values.n_elem == size, "has length ", values.n_elem, " but must have length ", size);
  return values;
}

arma::mat JsonField::matrix(uword rows, uword columns) const {
  if (value_->items.empty() && (rows <= 1 || columns <= 1)) {
    return arma::reshape(numbers(rows * columns), rows, columns);
  }
  const std::vector<JsonField> lines = items();
  expect(lines.size() == rows, "has ", lines.size(), " rows but must be ", rows, " x ", columns);
  // Reading every row first means that nothing is allocated for numbers that the file lacks.
  std::vector<double> values;
  for (const JsonField& line : lines) {
    const arma::vec row = line.numbers(columns);
    values.insert(values.end(), row.begin(), row.end());
  }
  return arma::reshape(arma::vec(values), columns, rows).t();
}

}  // namespace imrep

// The pieces of a generated source: names, numbers, comments, tables and templates.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "control/device/device.hpp"

namespace imrep {

enum class Language { c, structured_text };

struct CodeRequest {
  std::string name;  // of the files, without their extension
  Language language = Language::c;
  bool single = true;  // precision
};

// An identifier of both languages that resembles the name. Throws invalid_argument for a name that
// cannot stand in an #include.
std::string identifier_for(std::string_view name);

// Throws limit_exceeded for a number that the precision cannot hold.
std::string literal_of(double value, const CodeRequest& request);

// A user's words in quotes, with nothing that could end or open a comment or a line.
std::string quoted_for_comment(std::string_view words);

// The arrays, and then the struct `design` of that type.
std::string tables_in_c(const DeviceTables& tables, std::string_view type,
                        const CodeRequest& request);

// A file of the device's, after those that it includes, each once.
std::string device_source(std::string_view name);

// A template, with each @key@ replaced. What is put in is not read again.
using Substitutes = std::map<std::string, std::string>;
std::string filled_template(std::string_view name, const Substitutes& substitutes);

}  // namespace imrep

#include "io/columns/table.hpp"

#include "io/text/messages.hpp"

namespace imrep::cli {

void Tally::report(std::vector<std::string>& to, std::string_view noun, std::string_view what,
                   std::string_view place) const {
  if (count > 0) {
    to.push_back(text(counted(count, noun), " ", what, count > 1 ? " (the first at " : " (", place,
                      " ", first, ")"));
  }
}

std::string TextOrigin::passed_over() const {
  return text(title.empty() ? "" : "; this is ", title, warning.empty() ? "" : "; it has ",
              warning);
}

}  // namespace imrep::cli

// A zip archive of XML documents, as Office files are.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace imrep::cli {

// Names are without their namespace's prefix.
struct XmlTag {
  // Empty if there is none.
  std::string_view attribute(std::string_view wanted) const;

  std::string_view name;
  const char** attributes;
};

struct XmlHandlers {
  std::function<void(const XmlTag&)> start;

  // With the text since the latest start tag.
  std::function<void(std::string_view name, const std::string& content)> end;
};

class XmlArchive {
 public:
  // Refuses an archive that is damaged.
  explicit XmlArchive(std::string bytes);
  XmlArchive(const XmlArchive&) = delete;

  // False if there is no such member. One that is too large is refused before it is unpacked.
  bool parse(const std::string& member, const XmlHandlers& handlers);

 private:
  std::string bytes_;
  std::shared_ptr<zip> archive_;
  std::uint64_t unpacked_ = 0;
};

}  // namespace imrep::cli

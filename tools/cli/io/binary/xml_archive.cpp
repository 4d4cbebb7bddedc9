#include "io/binary/xml_archive.hpp"

#include "io/text/messages.hpp"

#ifdef IMREP_HAS_XLSX
#include <expat.h>
#include <zip.h>

#include <exception>
#include <vector>

#include "io/text/limits.hpp"
#endif

namespace imrep::cli {
namespace {

std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view XmlTag::attribute(std::string_view wanted) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == wanted) {
      return pair[1];
    }
  }
  return {};
}

#ifdef IMREP_HAS_XLSX

namespace {

class XmlParser {
 public:
  explicit XmlParser(const XmlHandlers& handlers)
      : handlers_(handlers), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) {
      throw std::bad_alloc();
    }
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), relay<&XmlParser::start>, relay<&XmlParser::end>);
    XML_SetCharacterDataHandler(parser_.get(), relay<&XmlParser::characters>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), relay<&XmlParser::document_type>);
  }

  // The last piece is an empty one.
  void feed(const char* bytes, int count, const std::string& member) {
    const auto status = XML_Parse(parser_.get(), bytes, count, count == 0 ? 1 : 0);
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (status != XML_STATUS_OK) {
      refuse("the workbook is damaged: ", printable(member), ": ",
             XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
  }

 private:
  // An exception may not pass through the C library.
  template <auto member, class... Arguments>
  static void relay(void* context, Arguments... arguments) {
    auto& self = *static_cast<XmlParser*>(context);
    try {
      if (!self.failure_) {
        (self.*member)(arguments...);
      }
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  void start(const char* name, const char** attributes) {
    constexpr int deepest = 100;
    if (++depth_ > deepest) {
      refuse("the workbook is damaged: its XML is nested over ", deepest, " deep");
    }
    content_.clear();
    if (handlers_.start) {
      handlers_.start({local_name(name), attributes});
    }
  }

  void end(const char* name) {
    --depth_;
    if (handlers_.end) {
      handlers_.end(local_name(name), content_);
    }
    content_.clear();
  }

  void characters(const char* bytes, int count) {
    if (std::ssize(content_.append(bytes, count)) > limits::line_bytes) {
      refuse("a text in the workbook is longer than the limit of ", limits::line_bytes, " bytes");
    }
  }

  // Its entities could unfold without bound, and no workbook has any.
  void document_type(const char* /*name*/, const char* /*system*/, const char* /*id*/,
                     int /*own*/) {
    refuse("the workbook is damaged: its XML declares a document type");
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::exception_ptr failure_;
  std::string content_;
  int depth_ = 0;
};

}  // namespace

XmlArchive::XmlArchive(std::string bytes) : bytes_(std::move(bytes)) {
  zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
  if (source == nullptr) {
    throw std::bad_alloc();
  }
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (!archive_) {
    zip_source_free(source);
    refuse("the workbook or zip archive is damaged or cut short");
  }
}

bool XmlArchive::parse(const std::string& member, const XmlHandlers& handlers) {
  zip_t* archive = archive_.get();
  zip_stat_t facts;
  if (zip_stat(archive, member.c_str(), ZIP_FL_NOCASE, &facts) != 0) {
    return false;
  }
  constexpr zip_uint64_t harmless = 16 << 20;
  constexpr zip_uint64_t most_shrinkage = 200;  // real sheets shrink about tenfold
  if (facts.size > limits::workbook_bytes || (unpacked_ += facts.size) > limits::workbook_bytes ||
      unpacked_ > harmless + most_shrinkage * bytes_.size()) {
    refuse("the workbook unpacks to more than the limit of ", limits::workbook_bytes >> 20,
           " MiB, or of ", most_shrinkage, " times its size; save the sheet as CSV");
  }
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(archive, facts.index, 0), zip_fclose);
  XmlParser parser(handlers);
  std::vector<char> block(1 << 18);
  zip_uint64_t total = 0;
  for (zip_int64_t count = 1; count > 0;) {
    count = file ? zip_fread(file.get(), block.data(), block.size()) : -1;
    if (count < 0 || (total += count) > facts.size) {
      refuse("the workbook is damaged: ", printable(member), " cannot be unpacked");
    }
    parser.feed(block.data(), static_cast<int>(count), member);
  }
  return true;
}

#else

XmlArchive::XmlArchive(std::string /*bytes*/) {
  refuse(
      "this imrep was built without libzip and Expat, which workbooks need; save the sheet as CSV");
}

bool XmlArchive::parse(const std::string& /*member*/, const XmlHandlers& /*handlers*/) {
  return false;
}

#endif

}  // namespace imrep::cli

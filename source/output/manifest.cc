#include <output/manifest.h>

#include <nlohmann/json.hpp>

#include <fstream>
#include <set>

namespace mixshell
{
  std::function<bool(const std::string &)> listed_in(const std::filesystem::path &json_file)
  {
    std::set<std::string> names;
    std::error_code error;
    if (std::filesystem::is_regular_file(json_file, error))
    {
      const auto json = nlohmann::ordered_json::parse(std::ifstream(json_file), nullptr, false);
      if (json.contains("files"))
        for (const auto &name : json["files"])
          if (name.is_string())
            names.insert(name.get<std::string>());
    }
    return [names](const std::string &name) { return names.contains(name); };
  }
} // namespace mixshell

#pragma once

#include <mixshell/base/exceptions.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace mixshell
{
  /// The plugins that implement @p Interface, by the name that selects them.
  template <typename Interface>
  class Registry
  {
  public:
    struct Entry
    {
      std::string description;
      std::function<std::unique_ptr<Interface>()> create;
    };

    static std::map<std::string, Entry> &entries()
    {
      static std::map<std::string, Entry> all;
      return all;
    }

    static std::unique_ptr<Interface> create(const std::string &name)
    {
      const auto entry = entries().find(name);
      if (entry != entries().end())
        return entry->second.create();
      std::string names;
      for (const auto &known : entries())
        names += (names.empty() ? "" : ", ") + known.first;
      throw InputError("", "No plugin is called \"" + name + "\".", "Use one of: " + names + ".");
    }
  };

  /**
   * One object of this class at namespace scope makes @p Plugin selectable and documents it:
   * @code
   * const Registration<Cone> registration("cone", "The side of a circular cone.");
   * @endcode
   */
  template <typename Plugin>
  struct Registration
  {
    Registration(const std::string &name, const std::string &description)
    {
      Registry<typename Plugin::Interface>::entries()[name] = {
        description, [] { return std::make_unique<Plugin>(); }};
    }
  };
} // namespace mixshell

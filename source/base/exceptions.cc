#include <mixshell/base/exceptions.h>

namespace mixshell
{
  InputError::InputError(const std::string &place,
                         const std::string &cause,
                         const std::string &remedy)
    : std::runtime_error((place.empty() ? "" : place + ": ") + cause + " " + remedy)
    , place(place)
    , cause(cause)
    , remedy(remedy)
  {
  }

  InputError InputError::within(const std::string &outer_place) const
  {
    return {place.empty() ? outer_place : outer_place + ": " + place, cause, remedy};
  }
} // namespace mixshell

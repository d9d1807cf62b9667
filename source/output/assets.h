#pragma once

#include <string_view>

/// The files of report/ and the JavaScript libraries. cmake/assets.cmake compiles them in.
namespace mixshell::assets
{
  extern const std::string_view style_css, shell_html, shell_js, plots_js, licences_txt;
  extern const std::string_view three_min_js, orbitcontrols_js, chart_min_js;
} // namespace mixshell::assets

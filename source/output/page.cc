#include <output/page.h>

#include <output/assets.h>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace mixshell
{
  namespace
  {
    /// The policy forbids every request, so that the page cannot come to depend on a network.
    constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="mixshell">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<h1>{0}</h1>
<main>
)";

    using Json = nlohmann::ordered_json;

    Json json_of_plot(const Plot &plot)
    {
      const auto can_show = [](const double value, const bool logarithmic)
      { return std::isfinite(value) && (!logarithmic || value > 0); };
      Json json;
      json["title"] = plot.title;
      json["x"] = {{"label", plot.x_label}, {"logarithmic", plot.logarithmic_x}};
      json["y"] = {{"label", plot.y_label}, {"logarithmic", plot.logarithmic_y}};
      json["x"]["names"] = plot.x_names;
      json["curves"] = Json::array();
      for (const Curve &curve : plot.curves)
      {
        Json points = Json::array();
        for (const auto &[x, y] : curve.points)
          if (can_show(x, plot.logarithmic_x) && can_show(y, plot.logarithmic_y))
            points.push_back({{"x", x}, {"y", y}});
        json["curves"].push_back({{"name", curve.name},
                                  {"dashed", curve.dashed},
                                  {"joined", curve.joined},
                                  {"points", points}});
      }
      return json;
    }

    void add_script(std::string &html, const std::string_view script)
    {
      html.append("<script>\n").append(script).append("\n</script>\n");
    }

    /// In JSON a "<" can only stand in a string, where its escape means the same.
    void add_data(std::string &html, const std::string_view id, const std::string_view json)
    {
      html += fmt::format(R"(<script type="application/json" id="{}">)", id);
      for (const char c : json)
        if (c == '<')
          html += "\\u003c";
        else
          html += c;
      html += "</script>\n";
    }
  } // namespace

  std::string page_html(const Page &page)
  {
    std::string html = fmt::format(head, escaped_for_html(page.title), assets::style_css);
    std::vector<Table> tables = page.tables;
    const auto warnings = std::ranges::stable_partition(tables, [](const Table &table)
                                                        { return table.title != "Warnings"; });
    html +=
      "<div id=\"warnings\">\n" + tables_html({warnings.begin(), warnings.end()}) + "</div>\n";
    tables.erase(warnings.begin(), warnings.end());
    if (!page.scene.empty() && page.scene_heading.empty())
      html += assets::shell_html;
    if (!page.plots.empty())
      html += "<div id=\"plots\"></div>\n";
    html += "<div id=\"tables\">\n" + tables_html(tables) + "</div>\n";
    if (!page.scene.empty() && !page.scene_heading.empty())
      html.append("<h2>" + page.scene_heading + "</h2>\n").append(assets::shell_html);
    html.append("</main>\n<!--\n").append(assets::licences_txt).append("-->\n");

    if (!page.plots.empty())
    {
      Json plots = Json::array();
      for (const Plot &plot : page.plots)
        plots.push_back(json_of_plot(plot));
      add_data(html, "plot-data", plots.dump(-1, ' ', false, Json::error_handler_t::replace));
      for (const std::string_view script : {assets::chart_min_js, assets::plots_js})
        add_script(html, script);
    }
    if (!page.scene.empty())
    {
      add_data(html, "scene-data", page.scene);
      for (const std::string_view script :
           {assets::three_min_js, assets::orbitcontrols_js, assets::shell_js})
        add_script(html, script);
    }
    return html + "</body>\n</html>\n";
  }
} // namespace mixshell

#include <base/text.h>
#include <import/deck/formulas.h>
#include <import/deck/nastran.h>

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace mixshell::deck
{
  namespace
  {
    /// Nastran knows a command by four letters.
    const std::set<std::string> output_requests = {
      "TITL", "SUBT", "LABE", "ECHO", "DISP", "VECT", "STRE", "ELST", "STRA", "FORC", "ELFO",
      "SPCF", "MPCF", "OLOA", "GPFO", "ESE",  "EKE",  "SET",  "LINE", "MAXL", "MEFF", "WEIG",
      "GROU", "AUTO", "GPST", "STRF", "SURF", "VOLU", "RESV", "ANAL", "SEAL", "SUPE", "SVEC",
      "SDIS", "VELO", "ACCE", "GPKE", "EDE",  "ELSU", "OUTP", "POST", "PAGE", "GPSD", "ELSD"};

    const std::map<std::string, std::string> analyses = {
      {"101", "static"},   {"1", "static"},   {"SESTATIC", "static"},
      {"103", "modes"},    {"3", "modes"},    {"SEMODES", "modes"},
      {"105", "buckling"}, {"5", "buckling"}, {"SEBUCKL", "buckling"}};

    struct Subcase
    {
      long id = 1;
      Source source = {};
      /// By the command: the id of a set, as the one field of a card.
      std::map<std::string, Card> selections = {};
    };

    class SubcaseReader
    {
    public:
      explicit SubcaseReader(NastranMesh &mesh) : mesh(mesh)
      {
        for (const char *const name : {"SPC", "SPC1", "SPCADD"})
          index(name, holds);
        for (const char *const name : {"LOAD", "FORCE", "FORCE1", "MOMENT", "MOMENT1", "PLOAD2",
                                       "PLOAD4", "GRAV", "RFORCE", "SPCD"})
          index(name, loads);
        for (const char *const name : {"EIGRL", "EIGR", "EIGB"})
          index(name, methods);
        for (const char *const name : {"TEMP", "TEMPP1"})
          index(name, temperatures);
        dispatch(mesh, *this,
                 {{"TEMPD", &SubcaseReader::read_defaults},
                  {"SPC", &SubcaseReader::name_nodes},
                  {"SPC1", &SubcaseReader::name_nodes}});
        for (auto &set : deck.node_sets)
          drop_copies(set.second);
      }

      void read()
      {
        deck.attempt({}, [&] { read_control(); });
        if (analysis.empty() || subcases.empty())
          return;
        const auto has_method = [](const Subcase &subcase)
        { return subcase.selections.contains("METH"); };
        if (analysis != "static" && std::ranges::none_of(subcases, has_method))
          deck.refuse(subcases.front().source,
                      "No METHOD selects an EIGRL, which modes and buckling need");
        for (const Subcase &subcase : subcases)
          if (analysis == "static" || has_method(subcase))
            deck.attempt(subcase.source, [&] { deck.steps.push_back(step_for(subcase)); });
        for (const Sets *const sets : {&holds, &loads, &temperatures})
          for (const auto &[id, cards] : *sets)
            if (!used.contains(&cards))
              deck.skipped.insert(
                fmt::format("{} {}, which no subcase selects", cards.front()->fields[0], id));
      }

    private:
      using Sets = std::map<long, std::vector<const Card *>>;

      void index(const std::string &name, Sets &sets)
      {
        for (const Card &card : mesh.cards.take(name))
          deck.attempt(card.source, [&] { sets[card.id(1)].push_back(&card); });
      }

      void read_defaults(const Card &card)
      {
        for (std::size_t k = 1; card.has(k); k += 2)
          default_temperatures[card.id(k)] = card.number(k + 1);
      }

      void name_nodes(const Card &card)
      {
        Step own;
        add_holds(own, card, false);
        for (const auto &hold : own.holds)
          deck.node_sets[fmt::format("spc {}", card.id(1))].push_back(hold.first.first);
      }

      void read_control()
      {
        Subcase common;
        bool is_case_control =
          std::ranges::none_of(mesh.cards.control, [](const NastranCards::Line &line)
                               { return trimmed(line.text).starts_with("CEND"); });
        bool goes_on = false;
        bool has_solution = false;
        bool is_for_plots = false;
        for (const auto &[source, line] : mesh.cards.control)
        {
          const std::string text = trimmed(line);
          const std::string word = text.substr(0, text.find_first_of(" =("));
          // What follows serves plots, but for further subcases.
          if (word.starts_with("OUTP") || word == "SUBCASE")
            is_for_plots = word != "SUBCASE" && text.find('(') != std::string::npos;
          if (is_for_plots)
            continue;
          if (std::exchange(goes_on, text.ends_with(',') && word == "SET") ||
              (!text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) != 0))
            continue;
          const std::string value = trimmed(
            text.substr(text.find('=') != std::string::npos ? text.find('=') + 1 : word.size()));
          has_solution = has_solution || word == "SOL";
          if (word == "SOL" && analyses.contains(value))
            analysis = analyses.at(value);
          else if (word == "SOL")
            deck.refuse(source, "SOL " + excerpt(value) + ": only 101, 103 and 105 are known" +
                                  way_round(value));
          else if (word == "CEND")
            is_case_control = true;
          else if (word == "SUBCASE")
            subcases.push_back(
              {Card{&deck, source, {word, value}}.id(1), source, common.selections});
          else if (is_case_control)
            select(subcases.empty() ? common : subcases.back(), text,
                   Card{&deck, source, {word.substr(0, 16), value}});
        }
        if (subcases.empty())
          subcases = {common};
        if (!has_solution)
          deck.refuse({}, "There is no SOL statement");
      }

      void select(Subcase &subcase, const std::string &text, const Card &command)
      {
        const std::string key = command.fields[0].substr(0, 4);
        const auto has = [&](const char *const word) { return text.find(word) < text.find('='); };
        if (key == "TEMP" && !has("MAT"))
          subcase.selections[has("INIT") ? "INIT" : key] = command;
        else if (key == "SPC" || command.fields[0] == "LOAD" || key == "METH" || key == "STAT")
          subcase.selections[key] = command;
        else if (output_requests.contains(key) || key == "TEMP" ||
                 (key == "PARA" && !has("WTMASS") && !has("INREL") && !has("LGDISP")))
          deck.skipped.insert(command.fields[0]);
        else
          deck.refuse(command.source, "The command " + command.fields[0] + " is not supported");
      }

      const std::vector<const Card *> &
      selected(const Sets &sets, const Card &user, const std::size_t field = 1)
      {
        if (!sets.contains(user.id(field)))
          user.fail(fmt::format("No entry that mixshell knows has the set id {}.", user.id(field)),
                    "Correct the id.");
        used.insert(&sets.at(user.id(field)));
        return sets.at(user.id(field));
      }

      Step step_for(const Subcase &own)
      {
        Step step = {fmt::format("subcase {}", own.id), own.source, analysis};
        step.holds = mesh.permanent_holds;
        if (own.selections.contains("SPC"))
          for (const Card *const card : selected(holds, own.selections.at("SPC")))
            add_holds(step, *card, true);
        else if (!holds.empty())
          deck.warnings.push_back(
            deck.place(own.source) +
            ": The deck has supports, and the subcase selects none. Add SPC = " +
            std::to_string(holds.begin()->first) + " if they should act.");
        if (analysis != "static")
          read_method(step, *selected(methods, own.selections.at("METH")).front());

        // Buckling and prestress take the loads of a static subcase.
        const bool names_one = own.selections.contains("STAT");
        step.prestress = analysis == "modes" && names_one;
        if (analysis == "modes" && !names_one)
          return step;
        const auto loaded =
          std::ranges::find_if(subcases,
                               [&](const Subcase &other)
                               {
                                 return analysis == "static" ? &other == &own
                                        : names_one ? other.id == own.selections.at("STAT").id(1)
                                                    : !other.selections.contains("METH");
                               });
        const Subcase &source = loaded != subcases.end() ? *loaded : own;
        const auto holds_of = [](const Subcase &subcase)
        { return subcase.selections.contains("SPC") ? subcase.selections.at("SPC").id(1) : 0; };
        if (holds_of(source) != holds_of(own))
          deck.refuse(own.source, "A subcase whose SPC differs from that of its static subcase");
        if (source.selections.contains("LOAD"))
          for (const Card *const card : selected(loads, source.selections.at("LOAD")))
            add_load(step, *card, 1, true);
        if (source.selections.contains("TEMP"))
          add_temperatures(step, source);
        return step;
      }

      void read_method(Step &step, const Card &card)
      {
        const bool is_lanczos = card.fields[0] == "EIGRL";
        const std::size_t count = is_lanczos ? 4 : 6;
        step.n_modes = std::max(card.id(count, card.has(is_lanczos ? 3 : 4) ? 10 : 1), 1L);
        if (card.number(is_lanczos ? 2 : 3) > 0 ||
            (!card.has(count) && card.has(is_lanczos ? 3 : 4)))
          deck.warnings.push_back(fmt::format("{}: The range of {} is left out, and the lowest {} "
                                              "modes are found. Set Number of modes to reach it.",
                                              deck.place(card.source), card.fields[0],
                                              step.n_modes));
      }

      void add_holds(Step &step, const Card &card, const bool may_combine, const double factor = 1)
      {
        if (const std::string name = fmt::format("spc {}", card.id(1));
            card.fields[0] != "SPCD" && deck.node_sets.contains(name))
          step.held_sets.insert(name);
        if (card.fields[0] == "SPCADD")
        {
          for (std::size_t k = 2; k < card.fields.size() && may_combine; ++k)
            for (const Card *const part :
                 card.has(k) ? selected(holds, card, k) : std::vector<const Card *>())
              add_holds(step, *part, false);
        }
        else if (card.fields[0] == "SPC1")
          for (const unsigned int node : mesh.nodes_in(card, card.ranges(3)))
            for (const unsigned int freedom : card.freedoms(2))
              step.holds.emplace(std::pair(node, freedom), 0);
        else
          for (const std::size_t k : {2, 5})
            for (const unsigned int freedom : card.has(k) ? card.freedoms(k + 1) : Indices())
              step.holds[{mesh.node(card, k), freedom}] = factor * card.number(k + 2);
      }

      void add_pressure(Step &step, const Card &card, const double factor)
      {
        if (card.fields[0] == "PLOAD2")
          return step.area_loads.push_back({card.source, "Pressure",
                                            text_of(-factor * card.number(2)),
                                            mesh.elements_in(card, card.ranges(3))});
        if (card.text(13) == "LINE")
          deck.refuse(card.source, "PLOAD4 on an edge");
        for (const unsigned int number :
             mesh.elements_in(card, {{card.id(2), card.id(card.text(7) == "THRU" ? 8 : 2)}}))
        {
          const Element &element = deck.elements[number];
          std::vector<double> corners(element.n_corners());
          for (std::size_t k = 0; k < corners.size(); ++k)
            corners[k] = card.number(k == 0 || card.has(3 + k) ? 3 + k : 3);
          const auto formula = [&](const double part)
          {
            std::vector<double> values = corners;
            for (double &value : values)
              value *= part * factor;
            return interpolant(
              deck.positions({element.nodes.begin(), element.nodes.begin() + std::ssize(values)}),
              values, false);
          };
          if (card.vector(10).norm() == 0)
            step.area_loads.push_back({card.source, "Pressure", formula(-1), {number}});
          else
          {
            const Vector3 d = mesh.frame(card, 9).vector_at(
              deck.centre(element), card.vector(10) / card.vector(10).norm());
            step.area_loads.push_back({card.source,
                                       "Force per area",
                                       formula(d[0]) + "; " + formula(d[1]) + "; " + formula(d[2]),
                                       {number}});
          }
        }
      }

      void add_force(Step &step, const Card &card, const double factor)
      {
        const auto position = [&](const std::size_t k)
        { return deck.nodes[mesh.node(card, k)].position; };
        const Vector3 value =
          card.fields[0].ends_with('1')
            ? card.number(3) / position(5).distance(position(4)) * (position(5) - position(4))
            : card.number(4) * mesh.frame(card, 3).vector_at(position(2), card.vector(5));
        for (unsigned int c = 0; c < 3; ++c)
          step.forces[{mesh.node(card, 2), c + (card.fields[0][0] == 'F' ? 0 : 3)}] +=
            factor * value[c];
      }

      void add_load(Step &step, const Card &card, const double factor, const bool may_combine)
      {
        const std::string &name = card.fields[0];
        if (name == "LOAD")
        {
          if (!may_combine)
            card.fail("One LOAD names another.", "List the sets of both in one.");
          for (std::size_t k = 3; k < card.fields.size(); k += 2)
            for (const Card *const part :
                 card.has(k + 1) ? selected(loads, card, k + 1) : std::vector<const Card *>())
              add_load(step, *part, card.number(2) * card.number(k), false);
        }
        else if (name.starts_with("FORCE") || name.starts_with("MOMENT"))
          add_force(step, card, factor);
        else if (name == "GRAV")
          step.area_loads.push_back(
            {card.source, "Acceleration",
             text_of(factor * card.number(3) * mesh.frame(card, 2).vector_at({}, card.vector(4)))});
        else if (name == "RFORCE")
        {
          const Point3 point =
            card.id(2, 0) == 0 ? Point3() : deck.nodes[mesh.node(card, 2)].position;
          const Vector3 spin = 2 * std::numbers::pi * card.number(4) *
                               mesh.frame(card, 3).vector_at(point, card.vector(5));
          if (card.number(9) != 0)
            deck.refuse(card.source, "RFORCE with an angular acceleration");
          if (spin.norm() > 0)
            step.area_loads.push_back(
              {card.source, "Acceleration",
               centrifugal_formula(factor * spin.norm_square(), point, spin)});
        }
        else if (name == "SPCD")
          add_holds(step, card, false, factor);
        else
          add_pressure(step, card, factor);
      }

      void read_temperatures(Step &step, const Card &card) const
      {
        if (card.fields[0] == "TEMP")
        {
          for (std::size_t k = 2; card.has(k); k += 2)
            step.temperatures[mesh.node(card, k)] = card.number(k + 1);
          return;
        }
        if (!card.has(3) && (card.has(5) || card.has(6)))
          mesh.refuse(card, "without TBAR");
        std::vector<std::pair<long, long>> ranges = card.ranges(9);
        ranges.emplace_back(card.id(2), card.id(2));
        for (const unsigned int element : mesh.elements_in(card, ranges))
          step.element_temperatures[element] = {card.number(3), card.number(4)};
      }

      /// A step that has nothing but the temperatures of a set.
      Step temperatures_of(const Card &command)
      {
        Step step;
        const bool has_default = default_temperatures.contains(command.id(1));
        step.temperatures.assign(
          deck.nodes.size(), has_default ? default_temperatures.at(command.id(1)) : std::nan(""));
        if (!has_default || temperatures.contains(command.id(1)))
          for (const Card *const card : selected(temperatures, command))
            read_temperatures(step, *card);
        for (unsigned int e = 0; e < deck.elements.size(); ++e)
          if (!step.element_temperatures.contains(e) &&
              std::ranges::any_of(deck.elements[e].nodes, [&](const unsigned int node)
                                  { return std::isnan(step.temperatures[node]); }))
            command.fail("A grid point of element " + deck.elements[e].label +
                           " has no temperature.",
                         "Add a TEMPD to the set.");
        return step;
      }

      void add_temperatures(Step &step, const Subcase &subcase)
      {
        const Step given = temperatures_of(subcase.selections.at("TEMP"));
        step.temperatures = given.temperatures;
        step.element_temperatures = given.element_temperatures;
        step.has_rises = subcase.selections.contains("INIT");
        if (!step.has_rises)
          return;
        const Step initial = temperatures_of(subcase.selections.at("INIT"));
        if (!initial.element_temperatures.empty())
          deck.refuse(subcase.selections.at("INIT").source, "Initial temperatures from TEMPP1");
        std::ranges::transform(step.temperatures, initial.temperatures, step.temperatures.begin(),
                               std::minus());
        for (auto &[element, own] : step.element_temperatures)
          for (const unsigned int node : deck.elements[element].nodes)
            own[0] -=
              initial.temperatures[node] / static_cast<double>(deck.elements[element].nodes.size());
      }

      NastranMesh &mesh;
      Deck &deck = mesh.deck;
      Sets holds, loads, methods, temperatures;
      std::set<const std::vector<const Card *> *> used;
      std::map<long, double> default_temperatures;
      std::string analysis;
      std::vector<Subcase> subcases;
    };
  } // namespace

  void read_nastran_subcases(NastranMesh &mesh)
  {
    SubcaseReader(mesh).read();
  }
} // namespace mixshell::deck

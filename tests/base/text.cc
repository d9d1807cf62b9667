#include <base/expression.h>
#include <base/text.h>
#include <support/refusal.h>
#include <support/scratch_file.h>

#include <array>
#include <numbers>

using namespace mixshell;
using testing::ElementsAre;

TEST(Text, ReadsEveryEncodingAlike)
{
  const std::string latin = "Tr\xe4ger\r\nzwei\r\n";
  for (const std::string &bytes :
       {std::string("Träger\nzwei\n"), std::string("\ufeffTräger\r\nzwei\r\n"),
        std::string("Träger\rzwei\r"), latin, as_utf16(latin, false, true),
        as_utf16(latin, true, true), as_utf16(latin, false, false)})
    EXPECT_EQ(read_text_file(ScratchFile(bytes).path, 100), "Träger\nzwei\n");
}

TEST(Text, RefusesWhatIsNoSmallTextFile)
{
  const ScratchFile large(std::string(101, 'a'));
  EXPECT_REFUSAL(read_text_file(large.path, 100), large.path.string());
  EXPECT_REFUSAL(read_text_file("no such file", 100), "no such file");
  EXPECT_REFUSAL(read_text_file(ScratchFile(std::string("abc\0\0\0\0de", 9)).path, 100),
                 "not text");
}

TEST(Text, ComparesNamesAsUsersTypeThem)
{
  EXPECT_EQ(normalized(" Young’s \t MODULUS\u00a0"), "young's modulus");
  EXPECT_THAT(split("a; f(b; c) ;", ';'), ElementsAre("a", "f(b; c)", ""));
  EXPECT_EQ(nearest("Thikness", {"Density", "Thickness"}), "Thickness");
  EXPECT_EQ(nearest("Colour", {"Density", "Thickness"}), std::nullopt);
}

TEST(Text, ParsesNumbers)
{
  EXPECT_EQ(parse_number(" +2.5E3 "), 2500);
  EXPECT_EQ(parse_number("−1.5D2"), -150);
  EXPECT_REFUSAL(parse_number("0,25"), "decimal comma");
  EXPECT_REFUSAL(parse_number("3 mm"), "not a number");
  EXPECT_REFUSAL(parse_number("nan"), "not finite");
}

TEST(Expression, Evaluates)
{
  const Expression formula("x^2 + Sin (PI * y)", {"x", "y"});
  EXPECT_DOUBLE_EQ(formula(std::array{3., 0.5}), 10);
  EXPECT_FALSE(formula.is_constant());
  EXPECT_EQ(Expression("pi", {})({}), std::numbers::pi);
  EXPECT_TRUE(Expression("2 * pi", {"x"}).is_constant());
}

TEST(Expression, NamesMistakes)
{
  EXPECT_REFUSAL(Expression("0,25", {}), "decimal comma");
  EXPECT_REFUSAL(Expression("2 * radius", {"x"}), "\"radius\"");
  EXPECT_REFUSAL(Expression("x = 1", {"x"}), "==");
  EXPECT_REFUSAL(Expression("(1 + x", {"x"}), "not a valid formula");
}

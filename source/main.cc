#include <app/program.h>

int main(int argc, char **argv)
{
  return mixshell::run_program(argc, argv);
}

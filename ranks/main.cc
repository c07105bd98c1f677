// grouppath-mpi: one rank of a fit with --ranks. A replica starts it through its launcher.

#include <cstdlib>
#include <iostream>
#include <new>
#include <string>

#include "ranks/rank.h"

int main(int argc, char** argv) {
  namespace ranks = grouppath::ranks;
  const std::string argument = argc == 2 ? argv[1] : "";
  if (argument == "--version") {
    std::cout << "grouppath-mpi " GROUPPATH_VERSION "\n";
    return EXIT_SUCCESS;
  }
  if (!argument.starts_with('/')) {
    const bool asked = argument == "--help" || argument == "-h";
    (asked ? std::cout : std::cerr)
        << "grouppath-mpi is one rank of a fit, which grouppath starts by itself.\n"
           "To use it, run: grouppath fit --ranks N ...\n";
    return asked ? EXIT_SUCCESS : 2;
  }

  ranks::World world;
  const ranks::Folder folder(argument);
  absl::Status status;
  try {
    status = ranks::RunRank(world, folder);
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("a rank ran out of memory; use more ranks");
  }
  if (status.ok()) return EXIT_SUCCESS;
  // The replica logs what the ranks print, and the message may quote users' data.
  if (!folder.LeaveFailure(world.rank(), status))
    std::cerr << "grouppath-mpi: rank " << world.rank() << " cannot write in " << argument << "\n";
  ranks::World::Abort();
}

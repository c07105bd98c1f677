#include "tests/server/kit/sandbox.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "server/runtime/read_file.h"
#include "tests/server/kit/expect.h"

namespace grouppath::server {

Sandbox::Sandbox() : root_(std::filesystem::temp_directory_path() / "grouppath-XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make " + root_);
}

Sandbox::~Sandbox() { std::filesystem::remove_all(root_); }

std::string Sandbox::Write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(std::filesystem::path(Path(name)).parent_path());
  std::ofstream(Path(name), std::ios::binary) << text;
  return Path(name);
}

std::string Sandbox::Read(const std::string& name) const { return Must(ReadFile("", Path(name))); }

pid_t Sandbox::Spawn(const std::vector<std::string>& command) const {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, root_.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "output", O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command[0]);
  return child;
}

void Sandbox::Run(const std::vector<std::string>& command) const {
  int status = 0;
  waitpid(Spawn(command), &status, 0);
  if (status != 0) throw std::runtime_error(command[0] + " failed: " + Read("output"));
}

}  // namespace grouppath::server

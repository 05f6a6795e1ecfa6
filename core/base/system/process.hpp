#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

namespace tessera {

/// The running program's file, and the name by which the user started it.
std::filesystem::path program_file();
std::string program_name();

/// The words after the program's name, in UTF-8.
std::vector<std::string> command_line(int count, char** words);

std::filesystem::path temporary_folder();

/// Whether the user's shell and paths are those of Windows, as they can be under WebAssembly too.
bool runs_on_windows();

/// A path as the user typed it, in the form that the rest of the code takes, with forward slashes.
std::string typed_path(std::string text);

/// A closed pipe and a limit on file size then show as failed writes, which can be tidied up after. A console
/// obeys colour codes.
void prepare_streams();

/// Ctrl-C and SIGTERM.
namespace stop_signals {

inline constexpr std::chrono::milliseconds kGrace(500);

/// Threads that are made afterwards inherit it.
void block();
/// Returns the signal's number.
int wait();
/// For another signal, but no longer than `kGrace`.
void wait_briefly();
/// Ends that thread's `wait`.
void wake(std::thread& waiter);
/// Lets the signal do what it would have done unblocked.
void resend(int number);

}  // namespace stop_signals

}  // namespace tessera

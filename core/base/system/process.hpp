#pragma once

#include <filesystem>
#include <string>
#include <thread>

namespace tessera {

/// The running program's file, and the name by which the user started it.
std::filesystem::path program_file();
std::string program_name();

/// A closed pipe and a limit on file size then show as failed writes, which can be tidied up after.
void survive_failed_writes();

/// Ctrl-C and SIGTERM.
namespace stop_signals {

/// Threads that are made afterwards inherit it.
void block();
/// Returns the signal's number.
int wait();
void wait_briefly();
/// Ends that thread's `wait`.
void wake(std::thread& waiter);
/// Lets the signal do what it would have done unblocked.
void resend(int number);

}  // namespace stop_signals

}  // namespace tessera

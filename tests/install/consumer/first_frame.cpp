#include <iostream>
#include <tessera/tessera.hpp>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  try {
    const tessera::SceneFile scene(argv[1]);
    tessera::write_image(argv[2], scene.render(0));
  } catch (const tessera::Error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

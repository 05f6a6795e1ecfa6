// The public C++ API, for tessera/__init__.py to wrap. That checks the arrays' shapes, and the API their
// values.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <tbb/global_control.h>

#include <mutex>

#include "tessera/tessera.hpp"

namespace {

namespace py = pybind11;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

template <class Number>
std::vector<Number> numbers_of(const py::handle& value) {
  const auto array = value.cast<Array<Number>>();
  return {array.data(), array.data() + array.size()};
}

tessera::Image image_of(const Array<std::uint8_t>& rgba) {
  return {static_cast<int>(rgba.shape(1)), static_cast<int>(rgba.shape(0)), numbers_of<std::uint8_t>(rgba)};
}

/// The array takes over the memory.
template <class Number>
py::array array_of(std::vector<Number> numbers, int height, int width, int channels) {
  using Numbers = std::vector<Number>;
  auto held = std::make_unique<Numbers>(std::move(numbers));
  const Number* data = held->data();
  const py::capsule owner(held.release(),
                          [](void* self) { std::default_delete<Numbers>()(static_cast<Numbers*>(self)); });
  return py::array_t<Number>({height, width, channels}, data, owner);
}

/// Messages may quote file names that are not UTF-8.
py::object text_of(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "replace"); }

class LoadedScene {
 public:
  LoadedScene(const std::string& path, std::string text,
              std::vector<std::pair<std::string, std::string>> flags, const py::dict& meshes,
              const py::dict& textures, const std::optional<std::string>& asset_root, int threads) {
    tessera::SceneSource source{path, std::move(text), std::move(flags)};
    for (const auto& [name, value] : meshes) {
      const auto lists = value.cast<py::tuple>();
      source.meshes[name.cast<std::string>()] = {
          numbers_of<double>(lists[0]), numbers_of<std::int64_t>(lists[1]), lists[2].cast<int>(),
          numbers_of<double>(lists[3]), numbers_of<double>(lists[4]),       numbers_of<double>(lists[5])};
    }
    for (const auto& [name, value] : textures)
      source.textures[name.cast<std::string>()] = image_of(value.cast<Array<std::uint8_t>>());
    // Warnings come on any thread, which must not wait for the interpreter.
    const auto note = [this](const std::string& warning) {
      const std::scoped_lock lock(mutex_);
      warnings_.push_back(warning);
    };
    const py::gil_scoped_release released;
    file_ = std::make_unique<tessera::SceneFile>(tessera::SceneFile::from_source(
        source, {.asset_root = asset_root, .threads = threads, .on_warning = note}));
  }

  py::dict render(int frame, std::string camera, std::vector<std::string> passes,
                  const std::vector<std::pair<std::string, std::string>>& flags) const {
    const auto heed_signals = [](double /*share*/) {
      const py::gil_scoped_acquire held;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    };
    tessera::RenderedView view;
    {
      const py::gil_scoped_release released;
      view = (flags.empty() ? *file_ : file_->with_flags(flags))
                 .render_view({frame, std::move(camera), std::move(passes), heed_signals});
    }
    py::dict arrays;
    if (view.color.width > 0)
      arrays["color"] = array_of(std::move(view.color.rgba), view.color.height, view.color.width, 4);
    for (auto& [name, pass] : view.passes)
      arrays[name.c_str()] = array_of(std::move(pass.values), pass.height, pass.width, pass.channels);
    return arrays;
  }

  py::list take_warnings() {
    std::unique_lock lock(mutex_);
    const std::vector<std::string> taken = std::exchange(warnings_, {});
    lock.unlock();
    return texts_of(taken);
  }

  py::list part_names() const { return texts_of(file_->part_names()); }
  int frames() const { return file_->frames(); }
  std::vector<double> bounds() const {
    const py::gil_scoped_release released;
    return file_->bounds();
  }
  std::string camera(int frame) const {
    const py::gil_scoped_release released;
    return file_->camera(frame);
  }
  double fps() const { return file_->fps(); }

 private:
  static py::list texts_of(const std::vector<std::string>& all) {
    py::list texts;
    for (const std::string& bytes : all) texts.append(text_of(bytes));
    return texts;
  }

  std::mutex mutex_;
  std::vector<std::string> warnings_;
  std::unique_ptr<tessera::SceneFile> file_;
};

/// Keeps oneTBB's threads between calls. They can be ended only when every thread that used them has left.
class Workers {
 public:
  /// While `handle_` holds the workers, this only detaches the calling thread.
  static void leave() { tessera::prepare_to_fork(); }
  void end() {
    if (handle_) tbb::finalize(handle_, std::nothrow);
  }

 private:
  tbb::task_scheduler_handle handle_{tbb::attach()};
};

tessera::Image picture_of(const py::object& source) {
  if (!py::isinstance<py::bytes>(source)) return image_of(source.cast<Array<std::uint8_t>>());
  const auto path = source.cast<std::string>();
  const py::gil_scoped_release released;
  return tessera::read_image(path);
}

py::tuple compare_pictures(const py::object& expected, const py::object& actual, int tolerance,
                           std::optional<double> threshold, bool ignore_antialiasing) {
  const tessera::Image one = picture_of(expected), other = picture_of(actual);
  tessera::CompareResult result;
  {
    const py::gil_scoped_release released;
    result = tessera::compare(one, other, {tolerance, threshold, ignore_antialiasing});
  }
  return py::make_tuple(result.different_pixels, result.max_difference, result.psnr, result.same_size);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate_error(std::exception_ptr thrown) try {
  if (thrown) std::rethrow_exception(thrown);
} catch (const tessera::Error& error) {
  PyErr_SetObject(py::module_::import("tessera").attr("Error").ptr(), text_of(error.what()).ptr());
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate_error);
  py::class_<LoadedScene>(module, "Scene")
      .def(py::init<const std::string&, std::string, std::vector<std::pair<std::string, std::string>>,
                    const py::dict&, const py::dict&, const std::optional<std::string>&, int>())
      .def("render", &LoadedScene::render)
      .def("take_warnings", &LoadedScene::take_warnings)
      .def("part_names", &LoadedScene::part_names)
      .def("bounds", &LoadedScene::bounds)
      .def("camera", &LoadedScene::camera)
      .def("frames", &LoadedScene::frames)
      .def("fps", &LoadedScene::fps);
  py::class_<Workers>(module, "Workers")
      .def(py::init())
      .def_static("leave", &Workers::leave)
      .def("end", &Workers::end);
  module.def("compare", compare_pictures);
}

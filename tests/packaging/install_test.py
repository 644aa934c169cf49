"""What `cmake --install` and `cpack` make works in another place, with nothing of the checkout."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["VALLEY_BUILD"])
CMAKE = os.environ["CMAKE"]


class Installed(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def output_of(self, *command: str | Path, environment: dict[str, str] | None = None) -> str:
        finished = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(finished.returncode, 0, finished.stdout + finished.stderr)
        return finished.stdout

    def assert_runs(self, prefix: Path) -> None:
        goals = ["-e", "x ++ [2] =? [1, 2]", "-e", "import nat", "-e", "double(2)"]
        self.assertEqual(self.output_of(prefix / "bin/valley", *goals, environment={}), "x = [1]\nno more answers\n4\n")

    def test_a_prefix_can_be_moved_and_serves_a_consumer(self) -> None:
        self.output_of(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "with a space")
        self.assert_runs(prefix)
        for file in ["man/man1/valley.1", "bash-completion/completions/valley", "zsh/site-functions/_valley",
                     "fish/vendor_completions.d/valley.fish", "valley/editor/valley.tmLanguage.json",
                     "doc/valley/LICENSE", "doc/valley/docs/language.md"]:
            self.assertTrue((prefix / "share" / file).is_file(), file)
        for config in prefix.rglob("*.cmake"):
            self.assertNotIn(str(ROOT), config.read_text())

        # The consumer is the example of docs/library.md, as it stands there.
        page = (ROOT / "docs/library.md").read_text()
        project, program, expected = (re.findall(f"```{kind}\n(.*?)```", page, re.S)[0]
                                      for kind in ["cmake", "cpp", "text"])
        (self.folder / "CMakeLists.txt").write_text(project)
        (self.folder / "example.cpp").write_text(program)
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        self.output_of(CMAKE, "-S", ".", "-B", "build", *generator, f"-DCMAKE_PREFIX_PATH={prefix}")
        self.output_of(CMAKE, "--build", "build")
        self.assertEqual(self.output_of(self.folder / "build/example"), expected)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "dpkg-dev or file is not installed")
    def test_the_debian_package(self) -> None:
        self.output_of(os.environ["CPACK"], "--config", BUILD / "CPackConfig.cmake", "-B", self.folder,
                       "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none")
        (package,) = self.folder.glob("valley_*.deb")
        self.assertIn("libc6 (>= ", self.output_of("dpkg-deb", "--field", package, "Depends"))
        self.output_of("dpkg-deb", "--extract", package, "unpacked")
        prefix = self.folder / "unpacked/usr"
        self.assert_runs(prefix)
        for file in ["man/man1/valley.1.gz", "zsh/vendor-completions/_valley", "doc/valley/copyright"]:
            self.assertTrue((prefix / "share" / file).is_file(), file)


if __name__ == "__main__":
    unittest.main()

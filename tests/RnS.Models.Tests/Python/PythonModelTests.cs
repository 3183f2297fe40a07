using RnS.Models.Processes;

namespace RnS.Models.Tests.Python;

public sealed class PythonModelTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_function_gets_its_parameters_and_seed_and_may_import_its_neighbours()
    {
        _folder.Write("rates.py", "OFFSET = 0.5");
        var model = Function(
                "import rates\ndef f(params, seed):\n    print('noise')\n"
                    + "    return seed % 1000 + params['x'] + rates.OFFSET"
            )
            .Open();

        var expected = Enumerable.Range(0, 3).Select(n => (Simulate.Streams().Seed31(n) % 1000) + 2.5);
        Assert.Equal(expected, model.Sample(Simulate.System("x=2"), 3));
        Assert.Equal(["sim.py"], model.Fingerprint().Keys);
    }

    [Fact]
    public void An_exception_is_shown_with_its_line()
    {
        var spec = Function("def f(params, seed):\n    return 1 / 0") with { Interpreter = [Programs.Python, "-B"] };
        var error = Assert.Throws<ModelFailedException>(() => spec.Open().Sample(Simulate.System(), 1));
        Assert.Contains("ZeroDivisionError", error.Message);
        Assert.Contains("sim.py\", line 2", error.Message);
    }

    [Fact]
    public void A_missing_file_is_refused_before_the_run() =>
        Assert.Contains("no file 'sim.py'", new PythonSpec("sim.py", "f", _folder.Root).Refusal().Message);

    [Theory]
    [InlineData(false, null, "python3 python")]
    [InlineData(false, "env", "env/bin/python3 python3 python")]
    [InlineData(true, "env", "env/Scripts/python.exe python.exe python3.exe py.exe python.bat")]
    public void The_active_environment_comes_before_the_path(bool isWindows, string? environment, string expected) =>
        Assert.Equal(expected.Split(' '), PythonLocator.Candidates(isWindows, environment, name => [name]));

    [Fact]
    public void A_stub_that_is_no_Python_is_passed_over()
    {
        string[] broken = [_folder["missing"], "/bin/false"];
        Assert.Equal(Programs.Python, PythonLocator.FirstWorking([.. broken, Programs.Python], _folder.Root));

        var error = Assert.Throws<IOException>(() => PythonLocator.FirstWorking(broken, _folder.Root));
        Assert.Contains("/bin/false", error.Message);
        Assert.Contains("'interpreter'", error.Message);
    }

    private PythonSpec Function(string code)
    {
        _folder.Write("sim.py", code + "\n");
        return new("sim.py", "f", _folder.Root) { Retries = 0 };
    }
}

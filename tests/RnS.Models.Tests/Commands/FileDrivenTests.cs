using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using RnS.Models.Commands;
using RnS.Models.Processes;

namespace RnS.Models.Tests.Commands;

/// <summary>Programs that take input files and leave a result file.</summary>
public sealed class FileDrivenTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_replication_has_a_new_folder_that_is_deleted_after_it()
    {
        var model = Script(
                """pwd >>"$1/folders"; cat in/run.cfg >>out.txt; wc -l <out.txt >>"$1/lines" """,
                "{Load}{replication}\n"
            )
            .Open();

        Assert.Equal([70, 71, 72], model.Sample(Simulate.System("load=7"), 3));
        Assert.Equal(["1", "1", "1"], File.ReadAllLines(_folder["lines"]));
        var folders = File.ReadAllLines(_folder["folders"]);
        Assert.Equal(3, folders.Distinct().Count());
        Assert.DoesNotContain(folders, Directory.Exists);
        Assert.Equal(["run.cfg.in", "sim.sh"], model.Fingerprint().Keys);
    }

    [Theory]
    [InlineData("exit 3", "exited with code 3")]
    [InlineData("true", "wrote no file 'out.txt'")]
    [InlineData("touch out.txt", "left 'out.txt' empty")]
    [InlineData("mkfifo out.txt", "left 'out.txt' empty")]
    [InlineData("echo done >out.txt", "wrote to 'out.txt' a last line that is not a number")]
    public void The_folder_of_the_last_failed_attempt_is_kept_and_named(string script, string cause)
    {
        var model = Script($"""pwd >>"$1/folders"; {script}""", "load {load}").Open();
        var message = Assert.Throws<ModelFailedException>(() => model.Sample(Simulate.System("load=7"), 1)).Message;

        var folders = File.ReadAllLines(_folder["folders"]);
        Assert.Equal([folders[^1]], folders.Where(Directory.Exists));
        Assert.Equal("load 7", File.ReadAllText(Path.Combine(folders[^1], "in/run.cfg")));
        Directory.Delete(folders[^1], recursive: true);
        Assert.All([cause, $"directory: {folders[^1]}", "is kept"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void A_file_of_the_model_that_the_program_cannot_reach_is_pointed_out()
    {
        var model = (Script("", "") with { Arguments = ["sh", "sim.sh"], Retries = 0 }).Open();
        var message = Assert.Throws<ModelFailedException>(() => model.Sample(Simulate.System(), 1)).Message;
        Directory.Delete(Regex.Match(message, "directory: (.*)").Groups[1].Value, recursive: true);
        Assert.Contains("write {model_dir}/sim.sh", message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Templates_and_results_keep_their_encoding_line_ends_and_own_braces(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] Bytes(string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
        var spec = Script("""cp in/run.cfg "$1/seen"; cp in/run.cfg out.txt""", "") with { Pattern = @"= (\S+)$" };
        File.WriteAllBytes(_folder["run.cfg.in"], Bytes("20 °C {{1, 2}} {{own}}\r\nload = {load}\r\n"));

        Assert.Equal([2.5], spec.Open().Sample(Simulate.System("load=2.5"), 1));
        Assert.Equal(Bytes("20 °C {{1, 2}} {own}\r\nload = 2.5\r\n"), File.ReadAllBytes(_folder["seen"]));
        Assert.Equal(name == "latin1", spec.Open().Check(Simulate.System("load=Łódź")).Any());
    }

    [Fact]
    public void A_results_lines_may_end_in_a_carriage_return_alone() =>
        Assert.Equal([2.5], Script("cp in/run.cfg out.txt", "12 steps\r2.5\r").Open().Sample(Simulate.System(), 1));

    [Fact]
    public void A_template_with_no_name_between_braces_is_copied_exactly() =>
        Gen.String[Gen.Char["{}1, \r\n\"é"], 0, 30]
            .Check(text => Assert.Equal(text, PlaceholderText.OfFile(text).Fill(_ => null)), cases: 2000);

    [Fact]
    public void A_name_that_is_accepted_stays_within_the_folder() =>
        Gen.String[Gen.Char["a./\\: "], 0, 8]
            .Check(
                name =>
                {
                    var path = Path.GetFullPath(name.Replace('\\', '/'), "/scratch");
                    Assert.True(
                        !ScratchFolder.Encloses(name)
                            || (path.StartsWith("/scratch/", StringComparison.Ordinal) && !path.EndsWith('/')),
                        name
                    );
                },
                cases: 5000
            );

    [Fact]
    public void A_parameter_cannot_take_a_files_name_out_of_the_folder()
    {
        var model = (Script("true", "") with { Read = "{file}" }).Open();
        var system = new SimulatedSystem("a", ("file", _folder.Write("secret", "42")));
        var message = Assert.Throws<ModelFailedException>(() => model.Sample(system, 1)).Message;
        Directory.Delete(Regex.Match(message, "directory: (.*)").Groups[1].Value, recursive: true);
        Assert.Contains("not the name of a file within", message);
    }

    [Theory]
    [InlineData("../other", false)]
    [InlineData("/etc", false)]
    [InlineData(@"C:\data", false)]
    [InlineData(".", false)]
    [InlineData("", false)]
    [InlineData("1\n.control", false)]
    [InlineData("a\"; b", false)]
    [InlineData("Łódź 4.7k,n=-1", true)]
    public void An_installed_model_takes_only_plain_text(string value, bool isAllowed)
    {
        var spec = Script("", "{rule} {system}");
        SimulatedSystem[] systems = [new("a", ("rule", value)), new(value, ["rule"], [1L])];
        Assert.All(systems, system => Assert.Empty(spec.Open().Check(system)));
        Assert.All(systems, system =>
            Assert.Equal(isAllowed, !(spec with { IsInstalled = true }).Open().Check(system).Any())
        );
    }

    [Fact]
    public void A_wrong_description_is_refused_before_the_run()
    {
        var spec = Script("", "{laod}");
        Assert.Equal("model.read", (spec with { Read = "../out.txt" }).Refusal().Key);
        Assert.Equal("model.read", (spec with { Read = "{model_dir}/out.txt" }).Refusal().Key);
        Assert.Equal("model.templates", (spec with { Templates = [new("/run.cfg", "run.cfg.in")] }).Refusal().Key);
        Assert.Contains(
            "no template 'run.cfg'",
            (spec with { Templates = [new("run.cfg.in", "run.cfg")] }).Refusal().Message
        );
        Assert.Contains("'mode: once'", (spec with { Once = false }).Refusal().Message);

        var errors = spec.Open().Check(Simulate.System("load=1 model_dir=x")).Select(error => error.Message).ToList();
        Assert.Contains(errors, error =>
            error.StartsWith("The template 'run.cfg.in' uses {laod}", StringComparison.Ordinal)
        );
        Assert.Contains(errors, error => error.Contains("fills in {model_dir} itself"));
    }

    [Fact]
    public void Further_files_are_hashed_and_a_new_one_counts_as_a_change()
    {
        Array.ForEach(["a.csv", "data/b.csv", "runs/first/systems.csv"], name => _folder.Write(name, "1"));
        var spec = Script("", "1") with { Files = ["**/*.csv"] };
        var model = spec.Open();
        var before = model.Fingerprint();
        Assert.Equal(["**/*.csv", "a.csv", "data/b.csv", "run.cfg.in", "sim.sh"], before.Keys);

        _folder.Write("data/c.csv", "1");
        Assert.Equal(["**/*.csv"], before.Except(model.Fingerprint()).Select(pair => pair.Key));
        Assert.Equal("model.files", (spec with { Files = ["*.tsv"] }).Refusal().Key);
    }

    private CommandSpec Script(string script, string template)
    {
        _folder.Write("sim.sh", script + "\n");
        _folder.Write("run.cfg.in", template);
        return new(["sh", "{model_dir}/sim.sh", "{model_dir}"], _folder.Root)
        {
            Once = true,
            Templates = [new("in/run.cfg", "run.cfg.in")],
            Read = "out.txt",
        };
    }
}

using System.IO.Pipes;
using System.Runtime.InteropServices;
using RnS.Models.Processes;

namespace RnS.Models.Tests.Processes;

/// <summary>What RnS does on Windows, as far as it can be shown on any platform.</summary>
public sealed class WindowsRulesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("sim.exe", "model/sim.exe", "sim.exe")]
    [InlineData("sim", "model/sim.exe", "sim.exe")]
    [InlineData("./sim", "model/sim.exe", "./sim.exe")]
    [InlineData("./odd.bin", "model/odd.bin", "./odd.bin")]
    [InlineData("solver-1.2", "my tools/solver-1.2.cmd", null)]
    public void A_program_is_sought_in_the_models_folder_and_then_on_the_path(
        string program,
        string found,
        string? hashed
    )
    {
        string[] files = ["model/sim", "model/sim.exe", "model/odd.bin", "my tools/sim.exe", "my tools/solver-1.2.cmd"];
        Array.ForEach(files, file => _folder.Write(file, ""));
        var search = new ProgramSearch(IsWindows: true, $"{_folder["absent"]};\"{_folder["my tools"]}\"");

        Assert.Equal(_folder[found], search.Locate(program, _folder["model"]));
        Assert.Equal(hashed, search.OwnFile(program, _folder["model"]));
    }

    [Fact]
    public void A_batch_file_gets_each_argument_as_one()
    {
        Assert.All(["a.bat", "a.CMD", "a.bat. "], name => Assert.True(BatchFile.Is(name)));
        Assert.Equal(
            """
            /d /v:off /s /c ""C:\R&D\a.bat" 5 "" "a=1,b=2" "C:\my data\\""
            """,
            BatchFile.CommandLine(@"C:\R&D\a.bat", ["5", "", "a=1,b=2", @"C:\my data\"])
        );
    }

    [Theory]
    [InlineData("R&D")]
    [InlineData("a|b")]
    [InlineData("x>1")]
    [InlineData("%PATH%")]
    [InlineData("!PATH!")]
    [InlineData("5\" pipe")]
    [InlineData("a\nb")]
    public void A_batch_file_is_refused_what_cmd_would_act_on(string argument) =>
        Assert.Contains(argument, Assert.Throws<IOException>(() => BatchFile.CommandLine("a.bat", [argument])).Message);

    [Fact]
    public async Task A_buffered_input_closes_quietly_after_the_child_has_gone()
    {
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        pipe.DisposeLocalCopyOfClientHandle();
        var input = new ChildInput(new BufferedStream(pipe));
        input.Send([1, 2, 3]);
        await input.Writing;

        Assert.Null(Record.Exception(input.Dispose));
    }

    /// <summary>The size and offset that winnt.h gives on 64-bit Windows.</summary>
    [Fact]
    public void The_job_limits_are_laid_out_as_Windows_expects()
    {
        Assert.Equal(144, Marshal.SizeOf<WindowsJob.ExtendedLimits>());
        Assert.Equal(16, Marshal.OffsetOf<WindowsJob.BasicLimits>(nameof(WindowsJob.BasicLimits.LimitFlags)));
    }
}

using System.Globalization;
using System.Text.Json;
using RnS.Reports.Pages;
using RnS.Results;

namespace RnS.Reports.Tests.Pages;

public sealed class RunReportTests : IDisposable
{
    private static readonly SelectionResult Stopped = new()
    {
        Status = SelectionStatus.Stopped,
        StoppedBy = Reporting.Cancelled,
        Procedure = "race",
        Seed = 7,
        Goal = Goal.Minimize,
        Measure = "mean",
        Selected =
        [
            new()
            {
                Name = "s1",
                Parameters = new Dictionary<string, object> { ["x"] = 1L },
                N = 10,
                Estimate = 1.5,
                Sd = 1,
            },
        ],
        Rivals = [],
        Guarantee = new()
        {
            Kind = GuaranteeKind.GoodSelection,
            Met = false,
            Confidence = 0.95,
            Delta = 0.1,
            CertifiedGap = 0.30001,
            Assumes = "normal outputs",
        },
        Systems = 1_000_000,
        Replications = 20,
        Rounds = 1,
        Warnings = ["Mind the skew."],
    };

    private readonly TempFolder _folder = new();

    public RunReportTests()
    {
        _folder.Write("experiment.json", """{"format": 1, "name": "ward", "seed": 7}""");
        _folder.Write("result.json", Stopped.ToJson());
        _folder.Write("systems.csv", "name,x,n,estimate,sd\ns1,1,10,1.5,1\ns2,2,10,2.5,1\n");
        WriteStatus(Stopped.Replications);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_stopped_run_promises_only_its_gap_rounded_up_in_any_culture()
    {
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "٫" } };
        var report = Write();
        string[] expected =
        [
            "The guarantee was NOT reached",
            "This assumes normal outputs",
            "<dd>0.301<",
            "Mind the skew.",
            "The best estimate is at 1.",
            "will not stop at the same point",
        ];
        Assert.All(expected, text => Assert.Contains(text, report, StringComparison.Ordinal));
        Assert.All(["Selected", ">selected<", "٫", "cannot be drawn"], text =>
            Assert.DoesNotContain(text, report, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_report_stays_small_however_many_systems_there_are()
    {
        File.WriteAllLines(
            _folder["systems.csv"],
            Enumerable
                .Range(0, 50_000)
                .Select(i => $"s{i},{i},w{i},{i % 5},10,{i % 977},1")
                .Prepend("name,x,label,y,n,estimate,sd")
        );
        _folder.Write(
            "experiment.json",
            JsonSerializer.Serialize(new { name = "ward", systems = Enumerable.Range(0, 50_000) })
        );
        var report = Write();
        Assert.InRange(report.Length, 1, 60_000);
        Assert.All(["Its values are grouped in", "too many different values", "systems: (too long to show"], text =>
            Assert.Contains(text, report, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Charts_of_another_moment_or_of_a_missing_file_are_left_out_with_a_note()
    {
        Assert.Contains("Where the replications went", Write(), StringComparison.Ordinal);
        WriteStatus(Stopped.Replications - 1);
        File.Delete(_folder["systems.csv"]);
        var report = Write();
        Assert.DoesNotContain("Where the replications went", report, StringComparison.Ordinal);
        Assert.All(["There is no status.json for this result", "There is no systems.csv"], text =>
            Assert.Contains(text, report, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("experiment.json", null, "is not a run directory")]
    [InlineData("experiment.json", "[]", "experiment.json is damaged")]
    [InlineData("result.json", null, "'rns resume' finishes it")]
    [InlineData("result.json", "{\"format\": 1, \"sta", "result.json is damaged")]
    [InlineData("result.json", "null", "result.json is damaged")]
    [InlineData("result.json", "{\"format\": 2}", "It has format 2")]
    [InlineData("status.json", "{}", "status.json is damaged")]
    [InlineData("systems.csv", "name,x,n,estimate,sd\ns1,1,10", "systems.csv:2")]
    public void A_missing_or_damaged_document_is_named(string document, string? content, string message)
    {
        File.Delete(_folder[document]);
        if (content is not null)
        {
            _folder.Write(document, content);
        }

        Assert.Contains(message, Assert.Throws<InvalidInputException>(Write).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("systems.csv", "is not an RnS report")]
    [InlineData("nowhere/report.html", "folder does not exist")]
    [InlineData("", "needs the name of a file")]
    public void A_report_replaces_nothing_but_a_report(string place, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidInputException>(() => new ReportFile(_folder[place])).Message,
            StringComparison.Ordinal
        );

    private void WriteStatus(long replications) =>
        _folder.Write(
            "status.json",
            JsonSerializer.Serialize(
                new RunStatus
                {
                    Id = "ward",
                    Name = "ward",
                    State = RunState.Stopped,
                    Procedure = "race",
                    Goal = Goal.Minimize,
                    Measure = "mean",
                    Systems = Stopped.Systems,
                    Delta = 0.1,
                    Confidence = 0.95,
                    Replications = replications,
                    Seconds = 200,
                    Leaders = Stopped.Selected,
                    History =
                    [
                        .. Enumerable
                            .Range(1, 400)
                            .Select(i => new HistoryPoint(i / 2.0, i, Stopped.Systems / i, 120.0 / i, 1.5)),
                    ],
                    Effort = [new(8, 15, 2, 20)],
                },
                Results.Json.Compact
            )
        );

    private string Write()
    {
        var file = new ReportFile(_folder[RunReport.FileName]);
        file.Write(new RunReport(_folder.Root).Build());
        return File.ReadAllText(file.Path);
    }
}

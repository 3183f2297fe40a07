using System.Text;
using CsCheck;
using RnS.Engine;
using RnS.Experiments.Tables;
using RnS.Statistics;
using RnS.Storage;

namespace RnS.Storage.Tests;

public sealed class SystemsTableTests
{
    [Fact]
    public void The_stored_format_is_still_written_and_read()
    {
        SimulatedSystem[] systems =
        [
            new("007", ("n", 3), ("label", "a,b")),
            new("=1+1", ("label", "@home"), ("param_sd", -0.5)),
        ];
        var selection = new Selection(
            new(new() { Goal = Goal.Minimize, Delta = 1 }, systems, new Synthetic((_, _) => 0))
        );
        selection.State.Record(0, new Summary(10, -2.5, 0, 0, Traits.Other));
        selection.State.Record(1, new Summary(10, -2.5, 0, 0, Traits.Other));
        using var stream = new MemoryStream();
        SystemsTable.Write(selection, stream);
        Assert.Equal(
            File.ReadAllText(Repository.Path("tests", "RnS.Storage.Tests", "Samples", "systems-1.csv")),
            Encoding.UTF8.GetString(stream.ToArray())
        );

        stream.Position = 0;
        Assert.All(systems.Zip(SystemsTable.Read(stream).ToList()), pair =>
        {
            Assert.Equal(
                (pair.First.Name, 10, 2.5, 0),
                (pair.Second.Name, pair.Second.N, pair.Second.Estimate, pair.Second.Sd)
            );
            Assert.Equal(pair.First.Parameters, pair.Second.Parameters);
        });
    }

    [Fact]
    public void A_table_that_is_cut_short_is_refused() =>
        Assert.StartsWith(
            "systems.csv:3: ",
            Assert
                .Throws<InvalidInputException>(() =>
                    SystemsTable.Read(new MemoryStream("name,n,estimate,sd\na,0,,\nb,1"u8.ToArray())).ToList()
                )
                .Message
        );

    [Fact]
    public void Any_text_comes_back_whole_and_is_never_a_formula()
    {
        // Enough rows to put quotes and line breaks on the edges of the reader's buffer.
        var rows = Gen.String[Gen.Char["=+-@'\",; \t\nx1é"], 0, 6]
            .Array[3]
            .Array[30_000]
            .Generate(new PCG(1, 1), null, out _);
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream))
        {
            Array.ForEach(rows, row => row.Aggregate(csv, (writer, text) => writer.Cell(text)).EndRow());
        }

        var read = new DelimitedText(new StringReader(Encoding.UTF8.GetString(stream.ToArray())), ',', "t")
            .Rows()
            .SelectMany(row => row.Cells)
            .ToList();
        Assert.Equal(rows.SelectMany(row => row), read.Select(CsvWriter.Unguard));
        Assert.DoesNotContain(read, cell =>
            cell.TrimStart() is ['=' or '+' or '-' or '@', ..] && !cell.Trim()[1..].All(char.IsAsciiDigit)
        );
    }
}

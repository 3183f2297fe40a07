using System.Globalization;
using System.Text;
using RnS.Experiments.Tables;

namespace RnS.Experiments.Tests.Tables;

public sealed class TableTests : IDisposable
{
    private const string Clean = "Café=1234.5 007=-0.25 5\" pipe=1.125";
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("system,value\nCafé,1234.5\n007,-0.25\n5\" pipe,1.125\n")]
    [InlineData("SYSTEM;Value\r\nCafé;1234,5\r\n007;-0,25\r\n\"5\"\" pipe\";1,125")]
    [InlineData("system\tvalue\rCafé\t1 234,5\r007\t−0,25\r5\"\u00A0pipe\t1,125\r")]
    [InlineData("sep=|\nsystem|value\nCafé|1,234.5\n007|-.25\n5\" pipe|1.125")]
    [InlineData("system,value\nCafé,\"1.234,5\"\n007,\"-2,5e-1\"\n5\" pipe,\"1,125\"")]
    [InlineData("\n\n system , value ,\n\n  \"Café\" , 1234.5 ,\n,,\n007,-0.25\n5\" pipe,1.125,,\n\u001A")]
    [InlineData(
        "Results, March\nYear:,2024\nsystem,value,note\nCafé,1234.5,\"a;b\nc\"\n007,-0.25,x;y\n5\" pipe,1.125,z;w"
    )]
    [InlineData("Results, March\nsystem,value\nCafé,1234.5\n007,-0.25\n\uFEFFsystem,value\n5\" pipe,1.125")]
    [InlineData("Results, March\n\nward,wait\nCafé,1234.5\n007,-0.25\n5\" pipe,1.125")]
    [InlineData("Results, March, draft\nCafé;1234,5\n007;-0,25\n5\" pipe;1,125")]
    public void Every_dialect_in_every_encoding_gives_the_clean_values(string text)
    {
        Encoding[] encodings =
        [
            new UTF8Encoding(false),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
        ];
        foreach (
            var encoding in text.All(c => c < 256)
                ? [.. encodings, CodePagesEncodingProvider.Instance.GetEncoding(1252)!]
                : encodings
        )
        {
            File.WriteAllText(_folder["t.csv"], text, encoding);
            Assert.Equal(Clean, Read(_folder["t.csv"]));
        }
    }

    [Fact]
    public void A_workbook_gives_the_clean_values_from_its_first_table()
    {
        var path = Xlsx.Write(
            _folder["t.xlsx"],
            (
                "Cover",
                [
                    ["Results"],
                ]
            ),
            (
                "Data",
                [
                    ["Results"],
                    [],
                    ["System", "Value"],
                    ["Café", "1234,5"],
                    [7, -0.25],
                    [null, null],
                    [" 5\" pipe ", 1.125],
                ]
            ),
            (
                "Old",
                [
                    ["system", "value"],
                    ["a", 1.234],
                    ["b", "1.500"],
                    ["c", "0,5"],
                ]
            )
        );
        Assert.Equal(Clean, Read(path));
        Assert.Equal("a=1.234 b=1500 c=0.5", Read(path, "old"));
        Assert.Contains("Did you mean 'Data'?", Refusal(path, "Date"));
        using var table = Table.Open(path, "t", new([]));
        Assert.Contains("only 'Data' was read", Assert.Single(table.Notes));
    }

    [Theory]
    [InlineData("system,value\na,1.234\nb,987", "a=1.234 b=987")]
    [InlineData("system;value\na;1,234\nb;987", "a=1.234 b=987")]
    [InlineData("system;value\na;1.234\nb;987,5", "a=1234 b=987.5")]
    [InlineData("system;value\na;1.234\nb;0.987", "a=1.234 b=0.987")]
    [InlineData("system;value;other\na;1.234;0,5", "a=1234")]
    [InlineData("system,value\na,\"1,234\"\nb,\"1,234,567\"", "a=1234 b=1234567")]
    public void A_number_with_two_readings_is_settled_by_the_rest_of_the_table(string text, string expected) =>
        Assert.Equal(expected, Read(_folder.Write("t.csv", text)));

    [Theory]
    [InlineData(
        "system;value\na;987\nb;1.234",
        "t:3: '1.234' could be 1.234 or 1234, and the table does not show which. Write it as 1.2340"
    )]
    [InlineData("system\tvalue\na\t1,234", "t:2: '1,234' could be 1.234 or 1234")]
    [InlineData("system;value\na;0,5\nb;1.234\nc;0.5", "t:3: '1.234' could be 1.234 or 1234, as the table has both")]
    [InlineData("system,value\na,1\nb,2\nc,3,5", "t:4: This row has 3 cells")]
    [InlineData("system,value\na,1,5\nb,2,5\nc,3,5", "t:2: This row has 3 cells")]
    [InlineData("ward,wait\na,1,5\nb,2,5\nc,3,5", "t:2: This row has 3 cells")]
    [InlineData("system,value\na,1\n\"b,2\nc,3", "t:3: A quote opens here")]
    [InlineData("0.1,0.2,0.3,0.4\n5.5,4.2,6.1,3.3", "t:1: This row could hold names or results")]
    [InlineData("inf,0.25,0.3\n5.5,4.2,6.1", "t:1: This row could hold names or results")]
    [InlineData(" \n,,\n", "t: The table is empty")]
    [InlineData("\u001F\u008B\b\0\0\0\0\0\0\u0003", "t: This is not a text file")]
    [InlineData("PK\u0003\u0004 and no more", "t: This is not an Excel workbook")]
    public void What_cannot_be_read_safely_is_refused(string text, string expected) =>
        Assert.StartsWith(expected, Refusal(_folder.Write("t.csv", text)));

    [Fact]
    public void A_time_in_a_workbook_is_read_as_the_clock_shows_it()
    {
        object?[] times = [new TimeOnly(8, 0), new TimeOnly(0, 0), new TimeOnly(17, 20, 5), new TimeSpan(36, 15, 0)];
        var path = Xlsx.Write(
            _folder["t.xlsx"],
            (
                "Shifts",
                [
                    ["a", "b", "c", "d"],
                    times,
                ]
            )
        );
        using var table = Table.Open(path, "t", new([], HasHeader: true));
        Assert.Equal(["08:00", "00:00", "17:20:05", "36:15"], Assert.Single(table.Rows()).Cells);
    }

    [Theory]
    [InlineData("windows-1251", "Склад")]
    [InlineData("shift_jis", "倉庫")]
    public void A_named_code_page_is_used_only_for_text_that_is_not_unicode(string name, string word)
    {
        var codePage = TextDecoding.Named(name)!;
        List<string> notices = [];
        string FirstCell(Encoding written, Encoding? named)
        {
            File.WriteAllText(_folder["t.csv"], $"system,value\n{word},1", written);
            using var table = Table.Open(_folder["t.csv"], "t", new([]) { Decoding = new(named, notices.Add) });
            return Assert.Single(table.Rows())[0];
        }

        Assert.Equal(word, FirstCell(codePage, codePage));
        Assert.Equal(word, FirstCell(new UTF8Encoding(false), codePage));
        Assert.Empty(notices);
        Assert.NotEqual(word, FirstCell(codePage, null));
        Assert.Contains("Windows-1252 was assumed", Assert.Single(notices));
    }

    [Fact]
    public void One_foreign_byte_does_not_garble_a_file_of_unicode()
    {
        File.WriteAllBytes(_folder["t.csv"], [.. "system,value\nCafé,1\nZoë,2\n"u8, 0xE9, .. ",3"u8]);
        Assert.StartsWith("t:4: The file looks like UTF-8", Refusal(_folder["t.csv"]));
    }

    [Fact]
    public void A_table_past_the_limit_is_refused_unread()
    {
        using (var sparse = File.Create(_folder["t.csv"]))
        {
            sparse.SetLength(Table.MaxBytes + 1);
        }

        Assert.Contains("may take 2 GB", Refusal(_folder["t.csv"]));
    }

    private static string Refusal(string path, string? sheet = null) =>
        Assert.Throws<InvalidInputException>(() => Read(path, sheet)).Message;

    private static string Read(string path, string? sheet = null)
    {
        using var table = Table.Open(path, "t", new(["system", "value"], Sheet: sheet));
        var numbers = new NumberReader(table, [1]);
        return string.Join(
            ' ',
            table.Rows().Select(row => string.Create(CultureInfo.InvariantCulture, $"{row[0]}={numbers.Read(row, 1)}"))
        );
    }
}

using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;
using RnS.Settings;

namespace RnS.Experiments.Tables;

/// <summary>One worksheet of an Excel workbook, as rows of invariant text.</summary>
internal sealed class Workbook
{
    private readonly UserFile _file;
    private readonly int _sheet;

    /// <summary>
    /// Takes the named sheet, or else the first visible one with several columns. A sheet with only one is likely to be
    /// a cover page.
    /// </summary>
    public Workbook(UserFile file, string? sheet)
    {
        _file = file;
        var sheets = Guarded(Sheets);
        _sheet = sheet is null
            ? Math.Max(0, sheets.FindIndex(found => found.IsTable))
            : sheets.FindIndex(found => found.Name.Equals(sheet, StringComparison.OrdinalIgnoreCase));
        if (_sheet < 0 || sheets.Count == 0)
        {
            var suggestion = Spelling.Suggest(sheet ?? "", sheets.Select(found => found.Name));
            throw new InvalidInputException(
                $"{file.Source}: There is no sheet {InputErrors.Quote(sheet ?? "")}. {suggestion}"
            );
        }

        Note =
            sheet is null && sheets.Count(found => found.IsTable) > 1
                ? $"The workbook has several sheets, and only {InputErrors.Quote(sheets[_sheet].Name)} was read."
                : null;
    }

    /// <summary>Says which sheet was taken, if there was a choice.</summary>
    public string? Note { get; }

    private static ReadOnlySpan<byte> XlsxSignature => [0x50, 0x4B, 3, 4];

    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Whether the file starts as a zip archive (xlsx) or a compound file (xls) does.</summary>
    public static bool IsWorkbook(UserFile file) => StartsWith(file, XlsxSignature) || StartsWith(file, XlsSignature);

    public IEnumerable<Row> Rows()
    {
        using var reader = Guarded(() => ExcelReaderFactory.CreateReader(_file.OpenBytes()));
        for (var sheet = 0; sheet < _sheet; sheet++)
        {
            Guarded(reader.NextResult);
        }

        for (var line = 1; Guarded(reader.Read); line++)
        {
            var columns = Enumerable.Range(0, reader.FieldCount);
            yield return new([.. columns.Select(column => Cell(reader, column))], line)
            {
                Stored = [.. columns.Select(column => reader.GetValue(column) is double)],
            };
        }
    }

    private static bool StartsWith(UserFile file, ReadOnlySpan<byte> signature) =>
        signature.SequenceEqual(file.Head(signature.Length));

    private static string Cell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            // A code such as 007 is often the number 7 in the format 000.
            double number
                when double.IsInteger(number)
                    && reader.GetNumberFormatString(column) is { Length: > 1 } format
                    && format.All(c => c == '0') => number.ToString(format, CultureInfo.InvariantCulture),
            DateTime time when IsTimeOfDay(time, reader.GetNumberFormatString(column)) => Clock(time.TimeOfDay),
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s",
                CultureInfo.InvariantCulture
            ),
            TimeSpan duration when duration >= TimeSpan.Zero => Clock(duration),
            var value => SimulatedSystem.Format(value),
        };

    /// <summary>
    /// A time of day is stored as a moment of the workbook's day zero. That is before 1900, or is the first day of 1904
    /// in a workbook from an older Mac, where only the format tells it from a date.
    /// </summary>
    private static bool IsTimeOfDay(DateTime time, string? format) =>
        time.Year < 1900 || (time is { Year: 1904, DayOfYear: 1 } && !format.AsSpan().ContainsAny("dDyY"));

    /// <summary>Hours and minutes, as in 08:00 or 36:15, with seconds only if there are any.</summary>
    private static string Clock(TimeSpan time)
    {
        var rest = time switch
        {
            { Milliseconds: > 0 } => @"mm\:ss\.fff",
            { Seconds: > 0 } => @"mm\:ss",
            _ => "mm",
        };
        return FormattableString.Invariant($"{(long)time.TotalHours:00}:")
            + time.ToString(rest, CultureInfo.InvariantCulture);
    }

    private List<(string Name, bool IsTable)> Sheets()
    {
        if (StartsWith(_file, XlsxSignature))
        {
            using var archive = new ZipArchive(_file.OpenBytes());
            if (archive.Entries.Sum(entry => (double)entry.Length) > Table.MaxBytes)
            {
                throw Table.TooLarge(_file.Source);
            }
        }

        using var reader = ExcelReaderFactory.CreateReader(_file.OpenBytes());
        List<(string, bool)> sheets = [];
        for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
        {
            sheets.Add((reader.Name, reader.VisibleState == "visible" && reader.FieldCount > 1));
        }

        return sheets;
    }

    /// <summary>The library reports a damaged file with whatever exception it meets first.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            throw new InvalidInputException(
                $"{_file.Source}: This is not an Excel workbook, or it is damaged or has a password. "
                    + "Save it again as xlsx or CSV."
            );
        }
    }
}

using System.IO.Compression;
using System.Xml.Linq;

namespace RnS.Testing;

/// <summary>
/// Writes a minimal workbook. A cell is text, a double, null, an int shown in the format 000, a time or a duration.
/// </summary>
internal static class Xlsx
{
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string PackageRelations = "http://schemas.openxmlformats.org/package/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    public static string Write(string path, params (string Name, object?[][] Rows)[] sheets)
    {
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string content)
        {
            using var writer = new StreamWriter(archive.CreateEntry($"xl/{name}").Open());
            writer.Write(content);
        }

        var entries = string.Concat(
            sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>")
        );
        var links = string.Concat(
            sheets.Select(
                (_, i) => $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>"
            )
        );
        Add("workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{entries}</sheets></workbook>");
        Add("_rels/workbook.xml.rels", $"<Relationships xmlns='{PackageRelations}'>{links}</Relationships>");
        Add(
            "styles.xml",
            $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts>"
                + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164' applyNumberFormat='1'/>"
                + "<xf numFmtId='20' applyNumberFormat='1'/><xf numFmtId='46' applyNumberFormat='1'/>"
                + "</cellXfs></styleSheet>"
        );
        foreach (var (index, sheet) in sheets.Index())
        {
            var rows = sheet.Rows.Select(
                (cells, r) =>
                    new XElement(
                        Main + "row",
                        new XAttribute("r", r + 1),
                        cells.Select((cell, c) => Cell(cell, $"{(char)('A' + c)}{r + 1}"))
                    )
            );
            Add(
                $"worksheets/sheet{index}.xml",
                new XElement(Main + "worksheet", new XElement(Main + "sheetData", rows)).ToString()
            );
        }

        return path;
    }

    private static XElement? Cell(object? value, string address)
    {
        if (value is null)
        {
            return null;
        }

        var cell = new XElement(Main + "c", new XAttribute("r", address));
        if (value is string)
        {
            cell.Add(new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", value)));
        }
        else
        {
            var (style, number) = value switch
            {
                int => (1, value),
                TimeOnly time => (2, time.ToTimeSpan().TotalDays),
                TimeSpan duration => (3, duration.TotalDays),
                _ => (0, value),
            };
            cell.Add(new XAttribute("s", style), new XElement(Main + "v", number));
        }

        return cell;
    }
}

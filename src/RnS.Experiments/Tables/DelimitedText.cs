using System.Text;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Tables;

/// <summary>
/// Splits delimited text as spreadsheets do. A quote is special only at the start of a cell, so an inch mark
/// (<c>5" pipe</c>) cannot swallow the rows after it, as it does in parsers that follow RFC 4180 strictly.
/// </summary>
internal sealed class DelimitedText(TextReader reader, char separator, string source)
{
    private const int MaxCellLength = 1 << 20;
    private const int MaxCells = Procedures.Problem.MaxSystems + 1;
    private readonly char[] _buffer = new char[1 << 16];
    private readonly StringBuilder _cell = new();
    private readonly List<string> _cells = [];
    private int _at,
        _end,
        _line = 1;

    private bool HasMore => _at < _end || Refill();

    public IEnumerable<Row> Rows()
    {
        while (HasMore)
        {
            var line = _line;
            _cells.Clear();
            while (ReadCell())
            {
                if (_cells.Count > MaxCells)
                {
                    throw Faults.Fatal(source, line, "This row has more cells than there can be systems.");
                }
            }

            yield return new([.. _cells], line);
        }
    }

    private bool Refill()
    {
        (_at, _end) = (0, reader.Read(_buffer));
        return _end > 0;
    }

    /// <summary>Adds the next cell, and says whether the row goes on.</summary>
    private bool ReadCell()
    {
        _cell.Clear();
        while (HasMore && _buffer[_at] != separator && _buffer[_at] is ' ' or '\t' or '\u00A0')
        {
            _at++;
        }

        if (HasMore && _buffer[_at] == '"')
        {
            ReadQuoted();
        }

        while (HasMore)
        {
            var rest = _buffer.AsSpan(_at.._end);
            var stop = rest.IndexOfAny(separator, '\n', '\r');
            if (stop >= 0)
            {
                _cells.Add(_cell.Length == 0 ? rest[..stop].ToString() : _cell.Append(rest[..stop]).ToString());
                _at += stop + 1;
                return rest[stop] == separator || !EndLine(rest[stop]);
            }

            _at =
                _cell.Append(rest).Length <= MaxCellLength
                    ? _end
                    : throw Faults.Fatal(source, _line, "A cell is longer than 1 MB, so this cannot be a table.");
        }

        _cells.Add(_cell.ToString());
        return false;
    }

    private void ReadQuoted()
    {
        var line = _line;
        _at++;
        while (HasMore && _cell.Length <= MaxCellLength)
        {
            var c = _buffer[_at++];
            if (c == '"' && !Skip('"'))
            {
                return;
            }

            _cell.Append(c is '\n' or '\r' && EndLine(c) ? '\n' : c);
        }

        throw Faults.Fatal(source, line, "A quote opens here and is never closed.");
    }

    private bool EndLine(char c)
    {
        _ = c == '\r' && Skip('\n');
        _line++;
        return true;
    }

    private bool Skip(char expected)
    {
        var found = HasMore && _buffer[_at] == expected;
        _at += found ? 1 : 0;
        return found;
    }
}

using System.Text;

namespace RnS.Experiments.Tables;

/// <summary>
/// Splits delimited text as spreadsheets do. A quote is special only at the start of a cell, so an inch mark
/// (<c>5" pipe</c>) cannot swallow the rows after it, as it does in parsers that follow RFC 4180 strictly. If the
/// separator is a space, a run of spaces counts as one.
/// </summary>
internal sealed class DelimitedText(TextReader reader, char separator, string source)
{
    private const int MaxCellLength = 1 << 20;
    private const int MaxCells = Procedures.Problem.MaxSystems + 1;
    private const int BufferSize = 1 << 16;
    private readonly char[] _buffer = new char[BufferSize];
    private readonly StringBuilder _cell = new();
    private readonly List<string> _cells = [];
    private int _at;
    private int _end;
    private int _line = 1;

    private bool HasMore => _at < _end || Refill();

    public IEnumerable<Row> Rows()
    {
        while (HasMore)
        {
            var line = _line;
            var startsQuoted = _buffer[_at] == '"';
            _cells.Clear();
            while (ReadCell())
            {
                if (_cells.Count > MaxCells)
                {
                    throw InputErrors.Fatal(source, line, "This row has more cells than there can be systems.");
                }
            }

            yield return new([.. _cells], line) { StartsQuoted = startsQuoted };
        }
    }

    private bool IsPadding(char c) => c == ' ' || (c != separator && c is '\t' or '\u00A0');

    private bool Refill()
    {
        _end = reader.Read(_buffer);
        _at = 0;
        return _end > 0;
    }

    /// <summary>Adds the next cell, and says whether the row goes on.</summary>
    private bool ReadCell()
    {
        _cell.Clear();
        while (HasMore && IsPadding(_buffer[_at]))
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
                if (rest[stop] == separator)
                {
                    return true;
                }

                EndLine(rest[stop]);
                return false;
            }

            _cell.Append(rest);
            if (_cell.Length > MaxCellLength)
            {
                throw InputErrors.Fatal(source, _line, "A cell is longer than 1 MB, so this cannot be a table.");
            }

            _at = _end;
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

            if (c is '\n' or '\r')
            {
                EndLine(c);
                c = '\n';
            }

            _cell.Append(c);
        }

        throw InputErrors.Fatal(source, line, "A quote opens here and is never closed.");
    }

    /// <summary>Counts the line that <paramref name="c"/> ends, and consumes the rest of a CR LF.</summary>
    private void EndLine(char c)
    {
        if (c == '\r')
        {
            Skip('\n');
        }

        _line++;
    }

    private bool Skip(char expected)
    {
        var found = HasMore && _buffer[_at] == expected;
        if (found)
        {
            _at++;
        }

        return found;
    }
}

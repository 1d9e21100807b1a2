using System.Text;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Tests;

public sealed class TableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("class,red,nir\nforêt,0.5,1200\nwater,NA,3\n", "utf-8")]
    [InlineData("\uFEFFclass,red,nir\r\n\"forêt\", 0.5 ,\"1,200\"\r\n\r\nwater,,3", "utf-8")]
    [InlineData("\uFEFFclass\tred\tnir\nforêt\t0.5\t1.2e3\nwater\tNaN\t3\n", "utf-16")]
    [InlineData("class,red,nir\nforêt,0.5,1200\nwater,NA,3\n", "utf-16BE")]
    [InlineData("Field work, 2020;;\n;;\nclass;red;nir;\nforêt;0,5;1.200;\nwater;#N/A;3;\n", "utf-8")]
    [InlineData("sep=;\nclass;red;nir\nforêt;0,5;1 200\nwater;;3\n", "utf-8")]
    public void EverySpellingGivesTheSameTable(string text, string encoding)
    {
        var table = Read(Encoding.GetEncoding(encoding).GetBytes(text));
        Assert.Equal(["class", "red", "nir"], table.Columns);
        Assert.Equal("forêt", table.Rows[0][0]);
        Assert.Equal(
            [
                [0.5f, float.NaN],
                [1200, 3],
            ],
            table.Numbers([1, 2])
        );
    }

    [Theory]
    [InlineData("class,red\na,\"1,200\"\n", "may be a decimal mark")]
    [InlineData("class,red\na,0.5\nb,0,5\nc,1\n", "line 3")]
    [InlineData("class,red\na,0.5\nb,O.5\n", "'O.5' in column 'red'")]
    [InlineData("class,red,red\na,1,2\n", "two columns called 'red'")]
    [InlineData("", "no rows")]
    public void WhatIsUnclearIsRefusedByName(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text)).Numbers([1])).Message
        );

    [Fact]
    public void WesternAccentsAreReadWithAWarningAndAnotherScriptsCodePageIsAskedFor()
    {
        var recorder = new Recorder();
        File.WriteAllBytes(scratch["western.csv"], Encoding.Latin1.GetBytes("class,red\nforêt,1\n"));
        Assert.Equal("forêt", Table.Read(new Source("table", scratch["western.csv"]), recorder.Job).Rows[0][0]);
        Assert.Contains("Windows-1252; if 'forêt' looks wrong", Assert.Single(recorder.Warnings));

        byte[] persian = Encoding.GetEncoding(1256).GetBytes("class,red\nجنگل,1\n");
        Assert.Contains("|encoding=", Assert.Throws<InputException>(() => Read(persian)).Message);
        Assert.Equal("جنگل", Read(persian, "|encoding=windows-1256").Rows[0][0]);
    }

    [Fact]
    public void AnotherCodePageAfterTheMarkOfUtf8GivesAWarning()
    {
        byte[] mixed = [.. Encoding.UTF8.Preamble, .. Encoding.Latin1.GetBytes("class,red\nforêt,1\n")];
        var recorder = new Recorder();
        File.WriteAllBytes(scratch["table.csv"], mixed);

        var table = Table.Read(new Source("table", scratch["table.csv"]), recorder.Job);

        Assert.Equal("for\uFFFDt", table.Rows[0][0]);
        Assert.Contains("is marked as UTF-8", Assert.Single(recorder.Warnings));
    }

    [Fact]
    public void AFormulaIsWrittenAsTextAndReadBackAsItWas()
    {
        Table.Write(
            new Destination("output", scratch["out.csv"], scratch["out.csv"]),
            ["class", "value"],
            [
                ["=1+1", -5.5],
            ]
        );
        Assert.Equal("\"'=1+1\",-5.5", File.ReadAllLines(scratch["out.csv"])[1]);
        Assert.Equal(["=1+1", "-5.5"], Read(File.ReadAllBytes(scratch["out.csv"])).Rows[0]);
    }

    private Table Read(byte[] bytes, string options = "")
    {
        File.WriteAllBytes(scratch["table.csv"], bytes);
        return Table.Read(new Source("table", scratch["table.csv"] + options), Fixtures.Job);
    }
}

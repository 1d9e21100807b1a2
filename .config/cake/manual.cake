// The manual as web pages, which the plugin's Help buttons open without a network.
#addin nuget:?package=Markdig&version=1.6.0

using System.Net;
using System.Text.RegularExpressions;
using Markdig;

const string ManualStyle = """
    :root { color-scheme: light dark; }
    body { font: 16px/1.5 system-ui, sans-serif; max-width: 56em; margin: 0 auto; padding: 1em; }
    table { border-collapse: collapse; }
    td, th { border: 1px solid #8886; padding: .3em .6em; text-align: left; vertical-align: top; }
    pre { background: #8882; padding: .6em; overflow-x: auto; }
    img { max-width: 100%; }
    """;

// The README becomes index.html, beside the pages of docs/.
void WriteManual(string folder)
{
    CleanDirectory(folder);
    CopyDirectory("docs/images", $"{folder}/images");
    WritePage(System.IO.File.ReadAllText("README.md").Replace("](docs/", "]("), folder, "index.html");
    foreach (string page in System.IO.Directory.GetFiles("docs", "*.md", SearchOption.AllDirectories))
    {
        string name = System.IO.Path.ChangeExtension(System.IO.Path.GetRelativePath("docs", page), "html");
        WritePage(System.IO.File.ReadAllText(page).Replace("../README.md", "index.md"), folder, name.Replace('\\', '/'));
    }
}

void WritePage(string markdown, string folder, string name)
{
    var pipeline = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(Markdig.Extensions.AutoIdentifiers.AutoIdentifierOptions.GitHub)
        .Build();
    string path = $"{folder}/{name}";
    string body = Regex.Replace(Markdown.ToHtml(markdown, pipeline), """<a href="([^":#]+)(#[^"]*)?">(.*?)</a>""", Relink, RegexOptions.Singleline);
    string title = WebUtility.HtmlEncode(markdown.Split('\n')[0].Trim('#', ' ', '\r'));
    string home = string.Concat(Enumerable.Repeat("../", name.Count(letter => letter == '/'))) + "index.html";

    System.IO.Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
    System.IO.File.WriteAllText(path, $"""
        <!doctype html>
        <html lang="en"><meta charset="utf-8"><title>{title}</title>
        <style>{ManualStyle}</style>
        <nav><a href="{home}">SidecarRs manual</a></nav>
        {body}</html>
        """);

    // The source code is not shipped, so a link to it keeps only its words.
    string Relink(Match link)
    {
        string target = link.Groups[1].Value;
        string source = System.IO.Path.GetFullPath(System.IO.Path.Join("docs", System.IO.Path.GetDirectoryName(name), target));
        bool isPage = target.EndsWith(".md") && source.StartsWith(System.IO.Path.GetFullPath("docs")) && (System.IO.File.Exists(source) || target.EndsWith("index.md"));
        return isPage ? $"""<a href="{target[..^2]}html{link.Groups[2]}">{link.Groups[3]}</a>""" : link.Groups[3].Value;
    }
}

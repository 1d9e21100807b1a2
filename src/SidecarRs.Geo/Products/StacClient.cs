using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Products;

/// <summary>Asks a STAC API for items, through all its pages. It uses GDAL's proxy, or else the system's.</summary>
internal sealed class StacClient(Source search, Job job) : IDisposable
{
    public const int MostItems = 5000;

    private const int MostBytesPerPage = 200 << 20;
    private const int Tries = 5;

    private static readonly TimeSpan FirstDelay = TimeSpan.FromSeconds(0.25);

    private readonly HttpClient http = new(
        new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.All, Proxy = ProxyOfGdal() }
    )
    {
        MaxResponseContentBufferSize = MostBytesPerPage,
        DefaultRequestHeaders = { { "User-Agent", "SidecarRs" } },
    };

    /// <returns>The items, each once, with absolute addresses for their assets.</returns>
    public List<JsonObject> ReadAll()
    {
        if (GdalConfinement.IsOn)
        {
            throw search.Fault("a shared server reaches no catalogue; run this tool on your own computer.");
        }

        var items = new List<JsonObject>();
        var asked = new HashSet<Request>();
        var known = new HashSet<string>();
        Request? request = Uri.TryCreate(search.Path, UriKind.Absolute, out var first)
            ? new(first, Body: null)
            : throw search.Fault("this is no address; check it.");
        while (request is not null)
        {
            if (!asked.Add(request) || asked.Count > MostItems)
            {
                throw search.Fault(
                    "the catalogue's pages lead in a circle, so the list would not be whole; tell its operator, or search fewer days."
                );
            }

            var page = Fetch(request);
            var features =
                page["features"] as JsonArray
                ?? throw search.Fault("the answer is no list of STAC items; give the address of a STAC API.");
            foreach (
                var item in features.OfType<JsonObject>().Where(item => known.Add($"{item["collection"]} {item["id"]}"))
            )
            {
                items.Add(WithAbsoluteAssets(item, request.Address));
            }

            if (items.Count > MostItems)
            {
                throw search.Fault(
                    $"more than {MostItems:N0} items match, which is the limit; search a smaller place or fewer days."
                );
            }

            job.OpenEndedStep(asked.Count, usualCount: 5);
            request = features.Count > 0 ? Next(page, request) : null;
        }

        return items;
    }

    public void Dispose() => http.Dispose();

    private static WebProxy? ProxyOfGdal()
    {
        string[]? login = Environment.GetEnvironmentVariable("GDAL_HTTP_PROXYUSERPWD")?.Split(':', 2);
        return Environment.GetEnvironmentVariable("GDAL_HTTP_PROXY") is { Length: > 0 } address
            ? new WebProxy(address)
            {
                Credentials = login is [var user, var password] ? new NetworkCredential(user, password) : null,
            }
            : null;
    }

    private static Uri? Resolve(JsonNode? href, Uri page) =>
        Uri.TryCreate(page, $"{href}", out var whole) ? whole : null;

    private static JsonObject WithAbsoluteAssets(JsonObject given, Uri page)
    {
        var item = given.DeepClone().AsObject();
        var self = Resolve(LinkOf(item, "self")?["href"], page) ?? page;
        foreach (var asset in (item["assets"] as JsonObject ?? []).Select(asset => asset.Value).OfType<JsonObject>())
        {
            // An item from afar must not name a file on this computer.
            string href = $"{asset["href"]}";
            bool isElsewhere =
                href.StartsWith("http", StringComparison.Ordinal) && href.Contains("://", StringComparison.Ordinal)
                || href.StartsWith("s3://", StringComparison.Ordinal);
            asset["href"] =
                isElsewhere ? href
                : Resolve(asset["href"], self) is { Scheme: "http" or "https" } whole ? whole.AbsoluteUri
                : "";
        }

        return item;
    }

    private static JsonObject? LinkOf(JsonObject parent, string relation) =>
        (parent["links"] as JsonArray ?? []).OfType<JsonObject>().FirstOrDefault(link => $"{link["rel"]}" == relation);

    private Request? Next(JsonObject page, Request last)
    {
        if (LinkOf(page, "next") is not { } link)
        {
            return null;
        }

        if (Resolve(link["href"], last.Address) is not { Scheme: "http" or "https" } address)
        {
            throw search.Fault("the catalogue's link to its next page is no address; tell its operator.");
        }

        if (!$"{link["method"]}".Equals("POST", StringComparison.OrdinalIgnoreCase))
        {
            return new Request(address, Body: null);
        }

        // A link may give only what differs from the last request.
        var body = $"{link["merge"]}" == "true" ? last.AsBody() : [];
        foreach (var (key, value) in link["body"] as JsonObject ?? [])
        {
            body[key] = value?.DeepClone();
        }

        return new Request(address, body.ToJsonString());
    }

    private JsonObject Fetch(Request request)
    {
        for (int attempt = 1; ; attempt++)
        {
            string cause;
            try
            {
                using var message = request.ToMessage();
                using var reply = http.Send(message, job.Cancellation);
                if (reply.IsSuccessStatusCode)
                {
                    return JsonNode.Parse(reply.Content.ReadAsStream(job.Cancellation)) as JsonObject ?? [];
                }

                cause = $"HTTP status {(int)reply.StatusCode}";
                if (reply.StatusCode is < HttpStatusCode.InternalServerError and not HttpStatusCode.TooManyRequests)
                {
                    throw search.Fault(
                        $"the catalogue refused the search with {cause}; check its address, the collection, and whether it needs a key."
                    );
                }
            }
            catch (JsonException)
            {
                throw search.Fault(
                    "the answer is no JSON; give the address of a STAC API, and not that of a web page."
                );
            }
            catch (Exception failure)
                when (failure is HttpRequestException or TaskCanceledException
                    && !job.Cancellation.IsCancellationRequested
                )
            {
                cause = failure.Message.TrimEnd('.');
            }

            if (attempt == Tries)
            {
                throw search.Fault(
                    $"the catalogue did not answer in {Tries} tries ({cause}); check the connection, and run the tool again."
                );
            }

            job.Cancellation.WaitHandle.WaitOne(FirstDelay * Math.Pow(2, attempt - 1));
            job.ThrowIfCancelled();
        }
    }

    /// <param name="Body">With a body it is a POST.</param>
    private sealed record Request(Uri Address, string? Body)
    {
        public HttpRequestMessage ToMessage() =>
            Body is null
                ? new(HttpMethod.Get, Address)
                : new(HttpMethod.Post, Address)
                {
                    Content = new StringContent(Body, Encoding.UTF8, "application/json"),
                };

        /// <summary>Gives the same search as a POST would state it.</summary>
        public JsonObject AsBody()
        {
            if (Body is not null)
            {
                return JsonNode.Parse(Body)!.AsObject();
            }

            var body = new JsonObject();
            var query = System.Web.HttpUtility.ParseQueryString(Address.Query);
            foreach (string key in query.AllKeys.OfType<string>())
            {
                string[] parts = query[key]!.Split(',');
                body[key] = key switch
                {
                    "collections" or "ids" => new JsonArray([.. parts.Select(part => (JsonNode)part)]),
                    "bbox" => new JsonArray([.. parts.Select(part => (JsonNode)double.Parse(part))]),
                    "limit" => int.Parse(parts[0]),
                    _ => query[key],
                };
            }

            return body;
        }
    }
}

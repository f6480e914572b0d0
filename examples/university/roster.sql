SELECT value AS name, individual AS id,
       string_agg(split_part(class, '#', 2), ', ' ORDER BY class) AS classes
FROM instances JOIN attributes ON subject = individual
WHERE property = 'http://www.w3.org/2000/01/rdf-schema#label'
GROUP BY ALL ORDER BY name

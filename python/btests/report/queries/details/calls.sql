-- The call list of each page.
{% include 'ranked_calls.sql' %}
order by entity_id, call_rank

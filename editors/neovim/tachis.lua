local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "python",
  callback = function(event)
    local start = vim.lsp.start or vim.lsp.start_client -- Neovim 0.7 has only the second.
    client = client or start({ name = "tachis", cmd = { "tachis", "lsp" } })
    vim.lsp.buf_attach_client(event.buf, client)
    if vim.lsp.inlay_hint then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    else -- Before Neovim 0.10, inferred bounds are code lenses.
      local refresh = { buffer = event.buf, callback = function() vim.lsp.codelens.refresh() end }
      vim.api.nvim_create_autocmd({ "CursorHold", "InsertLeave", "BufWritePost" }, refresh)
    end
  end,
})
